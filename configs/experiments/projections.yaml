# Every coding format against padded ERP, in VVC. Each is resampled to half of the source's samples,
# so the end-to-end measures compare the projections alone. The clips are looked up in VIEWLAB_DATA.
name: projections
condition: jvet-360-vvc
sequences: [park, overpass]
frames: 17
settings:
  preset: handmade
  # Only some projections have an SEI message, whose bytes would count against them.
  sphere: {sample_share: 0.5, sei: false}
variants:
  perp: {}
  erp: {sphere: {projection: erp}}
  eap: {sphere: {projection: eap}}
  cmp: {sphere: {projection: cmp}}
  eac: {sphere: {projection: eac}}
  gcmp: {sphere: {projection: gcmp}}
