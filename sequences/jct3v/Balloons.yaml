name: Balloons
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
camera_file: cam_balloons.cfg
views:  # centre, left, right
  - texture: Balloons_3.yuv
    depth: Balloons_3_depth.yuv
    camera_number: 3
  - texture: Balloons_1.yuv
    depth: Balloons_1_depth.yuv
    camera_number: 1
  - texture: Balloons_5.yuv
    depth: Balloons_5_depth.yuv
    camera_number: 5
