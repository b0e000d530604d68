name: BasketballPass
class: D
source: the JCT-VC test sequences
size: 416x240
fps: 50
bit_depth: 8
frames: 500
views:
  - texture: BasketballPass_416x240_50.yuv
