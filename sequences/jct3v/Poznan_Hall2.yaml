name: Poznan_Hall2
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1920x1088
fps: 25
bit_depth: 8
frames: 200
camera_file: cam_poznanhall2.cfg
views:  # centre, left, right
  - texture: Poznan_Hall2_6.yuv
    depth: Poznan_Hall2_6_depth.yuv
    camera_number: 6
  - texture: Poznan_Hall2_7.yuv
    depth: Poznan_Hall2_7_depth.yuv
    camera_number: 7
  - texture: Poznan_Hall2_5.yuv
    depth: Poznan_Hall2_5_depth.yuv
    camera_number: 5
