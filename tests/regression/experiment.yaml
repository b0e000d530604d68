# After a change that is meant to alter bitstreams, record this set again:
#   viewlab regress record tests/regression/experiment.yaml tests/regression
name: regression
sequences: [courtyard.yaml]
qp: [27, 37]
variants:
  random-access: {}
  all-intra: {condition: all-intra}
  low-delay: {condition: low-delay}
  low-delay-p: {condition: low-delay-p}
  main10: {bit_depth: 10}
  fast: {preset: fast}
  encoder-tools: {tools: {temporal_filter: true, adaptive_qp: true}}
  motion-tools:
    tools:
      hmvp: true
      pairwise: true
      affine: true
      sbtmvp: true
      wraparound_mc: true
      wraparound_mvp: true
  tools-off:
    tools:
      deblocking: false
      sao: false
      amp: false
      tmvp: false
      rdoq: false
      sign_hiding: false
      transform_skip: false
  multiview-tools:
    condition: jct3v
    multiview: {views: 2}
    tools:
      ddv: true
      depth_refinement: true
      inter_view_motion: true
      residual_prediction: true
      illumination: true
      synthesis_prediction: true
      motion_inheritance: true
  depth-first:
    condition: jct3v
    preset: fast
    multiview: {views: 2, order: depth_first}
    tools: {disparity: depth, inter_view_motion: true}
  three-views:
    condition: jct3v
    preset: fast
    multiview: {depth: false}
    tools: {disparity: global, inter_view_motion: true}
  3d-hevc: {condition: 3d-hevc, multiview: {views: 2}}
  3d-hevc-fast: {condition: 3d-hevc, preset: fast}
