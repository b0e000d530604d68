# What the standard tools for 360-degree video gain in VVC. The clips are looked up in VIEWLAB_DATA.
name: sphere-tools-vvc
condition: jvet-360-vvc
sequences: [park, overpass]
frames: 17
settings:
  preset: handmade
  sphere: {projection: erp}
variants:
  anchor: {tools: {wraparound_mc: false}}
  wraparound-mc: {}
  with-latitude-qp: {tools: {latitude_qp: true}}
