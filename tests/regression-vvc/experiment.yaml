# After a change that is meant to alter bitstreams, record this set again:
#   viewlab regress record tests/regression-vvc/experiment.yaml tests/regression-vvc
name: regression-vvc
condition: jvet-random-access
sequences: [courtyard.yaml]
qp: [30]
variants:
  random-access: {}
  all-intra: {condition: jvet-all-intra, preset: fast}
  low-delay: {condition: jvet-low-delay}
  low-delay-p: {condition: jvet-low-delay-p, preset: fast}
  thorough: {preset: thorough}
  eight-bit: {preset: fast, bit_depth: 8, ctu_size: 32, intra_period: 4}
  encoder-tools:
    preset: fast
    qp_group_size: 32
    tools: {temporal_filter: true, adaptive_qp: true}
  optional-tools:
    preset: fast
    ctu_size: 64
    tools:
      dependent_quantisation: false
      sign_hiding: true
      ibc: true
      bdpcm: true
      wraparound_mc: true
  wrapped-candidates:
    preset: fast
    ctu_size: 32
    tools: {wraparound_mc: true, wraparound_mvp: true}
  quadtree:
    preset: fast
    tools: {mtt: false, dual_tree: false, dependent_quantisation: false, rdoq: false, lmcs: false}
