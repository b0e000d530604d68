# No cameras: this sequence's values change from picture to picture.
name: Shark
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's)
size: 1920x1088
fps: 30
bit_depth: 8
frames: 300
views:  # centre, left, right
  - texture: Shark_5.yuv
    depth: Shark_5_depth.yuv
  - texture: Shark_1.yuv
    depth: Shark_1_depth.yuv
  - texture: Shark_9.yuv
    depth: Shark_9_depth.yuv
