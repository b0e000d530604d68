name: ParkRunning3
class: A2
source: the JVET test sequences
size: 3840x2160
fps: 50
bit_depth: 10
frames: 300
views:
  - texture: ParkRunning3_3840x2160_50fps_10bit_420.yuv
