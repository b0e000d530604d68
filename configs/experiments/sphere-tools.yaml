# What the tools for 360-degree video gain over HEVC. The clips are looked up in VIEWLAB_DATA.
name: sphere-tools
condition: jvet-360
sequences: [park, overpass]
frames: 17
variants:
  anchor: {}
  vvc-tools:
    tools: {hmvp: true, pairwise: true, affine: true, sbtmvp: true}
  everything:
    tools: {hmvp: true, pairwise: true, affine: true, sbtmvp: true,
            wraparound_mc: true, wraparound_mvp: true, latitude_qp: true}
