name: Newspaper_CC
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
camera_file: cam_newspaper.cfg
views:  # centre, left, right
  - texture: Newspaper_CC_4.yuv
    depth: Newspaper_CC_4_depth.yuv
    camera_number: 4
  - texture: Newspaper_CC_2.yuv
    depth: Newspaper_CC_2_depth.yuv
    camera_number: 2
  - texture: Newspaper_CC_6.yuv
    depth: Newspaper_CC_6_depth.yuv
    camera_number: 6
