name: Poznan_Street
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
camera_file: cam_poznanstreet.cfg
views:  # centre, left, right
  - texture: Poznan_Street_4.yuv
    depth: Poznan_Street_4_depth.yuv
    camera_number: 4
  - texture: Poznan_Street_5.yuv
    depth: Poznan_Street_5_depth.yuv
    camera_number: 5
  - texture: Poznan_Street_3.yuv
    depth: Poznan_Street_3_depth.yuv
    camera_number: 3
