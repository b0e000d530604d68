# No cameras: this sequence's values change from picture to picture.
name: GT_Fly
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's)
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
views:  # centre, left, right
  - texture: GT_Fly_5.yuv
    depth: GT_Fly_5_depth.yuv
  - texture: GT_Fly_9.yuv
    depth: GT_Fly_9_depth.yuv
  - texture: GT_Fly_1.yuv
    depth: GT_Fly_1_depth.yuv
