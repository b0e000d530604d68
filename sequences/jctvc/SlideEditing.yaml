name: SlideEditing
class: F
source: the JCT-VC test sequences
size: 1280x720
fps: 30
bit_depth: 8
frames: 300
views:
  - texture: SlideEditing_1280x720_30.yuv
