# Lee's paper on wrap-around motion vector prediction (2020), on its own base: VVC, padded ERP and
# random access. The two tables are its tables 2 and 3, and the report's close-ups its figure 11 and
# table 5. The clips are looked up in VIEWLAB_DATA.
name: wraparound-vvc
condition: jvet-360-vvc
sequences: [park, overpass]
frames: 17
repeats: 5
settings: {preset: handmade}
variants:
  anchor: {}
  wraparound-mvp: {tools: {wraparound_mvp: true}}
