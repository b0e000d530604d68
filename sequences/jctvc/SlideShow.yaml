name: SlideShow
class: F
source: the JCT-VC test sequences
size: 1280x720
fps: 20
bit_depth: 8
frames: 500
views:
  - texture: SlideShow_1280x720_20.yuv
