name: Kendo
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
camera_file: cam_kendo.cfg
views:  # centre, left, right
  - texture: Kendo_3.yuv
    depth: Kendo_3_depth.yuv
    camera_number: 3
  - texture: Kendo_1.yuv
    depth: Kendo_1_depth.yuv
    camera_number: 1
  - texture: Kendo_5.yuv
    depth: Kendo_5_depth.yuv
    camera_number: 5
