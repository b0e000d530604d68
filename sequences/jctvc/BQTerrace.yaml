name: BQTerrace
class: B
source: the JCT-VC test sequences
size: 1920x1080
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: BQTerrace_1920x1080_60.yuv
