# No cameras: add them in a copy of this file, from HTM's camera file.
name: Newspaper_CC
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's)
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
views:  # centre, left, right
  - texture: Newspaper_CC_4.yuv
    depth: Newspaper_CC_4_depth.yuv
  - texture: Newspaper_CC_2.yuv
    depth: Newspaper_CC_2_depth.yuv
  - texture: Newspaper_CC_6.yuv
    depth: Newspaper_CC_6_depth.yuv
