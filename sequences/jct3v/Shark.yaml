name: Shark
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1920x1088
fps: 30
bit_depth: 8
frames: 300
camera_file: cam_shark.cfg
views:  # centre, left, right
  - texture: Shark_5.yuv
    depth: Shark_5_depth.yuv
    camera_number: 5
  - texture: Shark_1.yuv
    depth: Shark_1_depth.yuv
    camera_number: 1
  - texture: Shark_9.yuv
    depth: Shark_9_depth.yuv
    camera_number: 9
