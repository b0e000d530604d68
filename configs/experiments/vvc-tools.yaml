# What each tool of VVC is worth, by switching it off, as JVET's tool reports do. The tools that
# are off by default are switched on instead. The clips are looked up in VIEWLAB_DATA.
name: vvc-tools
condition: jvet-random-access
sequences: [basketball, party]
frames: 17
settings: {preset: handmade}
variants:
  anchor: {}
  no-dependent_quantisation+rdoq: {tools: {dependent_quantisation: false, rdoq: false}}
ablation:
  - mtt
  - dual_tree
  - cclm
  - mrl
  - isp
  - mip
  - mts
  - lfnst
  - sbt
  - transform_skip
  - dependent_quantisation
  - joint_cbcr
  - tmvp
  - sbtmvp
  - affine
  - prof
  - amvr
  - mmvd
  - smvd
  - ciip
  - gpm
  - bcw
  - bdof
  - dmvr
  - deblocking
  - sao
  - alf
  - ccalf
  - lmcs
  - sign_hiding
  - ibc
  - bdpcm
comparisons:  # for the two tools that stand in for the trellis
  - {variant: no-dependent_quantisation+rdoq, against: no-dependent_quantisation}
  - {variant: with-sign_hiding+no-dependent_quantisation, against: no-dependent_quantisation}
