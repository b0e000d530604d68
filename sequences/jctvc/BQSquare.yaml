name: BQSquare
class: D
source: the JCT-VC test sequences
size: 416x240
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: BQSquare_416x240_60.yuv
