name: Kimono
class: B
source: the JCT-VC test sequences
size: 1920x1080
fps: 24
bit_depth: 8
frames: 240
views:
  - texture: Kimono1_1920x1080_24.yuv
    other_names: [Kimono_1920x1080_24.yuv]
