name: GT_Fly
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
camera_file: cam_gtfly.cfg
views:  # centre, left, right
  - texture: GT_Fly_5.yuv
    depth: GT_Fly_5_depth.yuv
    camera_number: 5
  - texture: GT_Fly_9.yuv
    depth: GT_Fly_9_depth.yuv
    camera_number: 9
  - texture: GT_Fly_1.yuv
    depth: GT_Fly_1_depth.yuv
    camera_number: 1
