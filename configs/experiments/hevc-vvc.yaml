# VVC against HEVC, both in random access at 10 bits. The clips are looked up in VIEWLAB_DATA.
name: hevc-vvc
sequences: [basketball, party, cactus]
frames: 33
qp: [22, 27, 32, 37]
settings:
  bit_depth: 10
  intra_period: 32
variants:
  hevc: {condition: random-access}
  vvc: {condition: jvet-random-access}
