name: FourPeople
class: E
source: the JCT-VC test sequences
size: 1280x720
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: FourPeople_1280x720_60.yuv
