# What the multiview tools are worth on a built-in scene with depth. It needs no video files.
name: multiview-demo
condition: jct3v
sequences: [courtyard-3view]
frames: 9
settings: {preset: fast}
variants:
  anchor: {}
  texture-tools:
    tools: {ddv: true, inter_view_motion: true, residual_prediction: true, illumination: true}
  all-tools:
    tools:
      ddv: true
      inter_view_motion: true
      residual_prediction: true
      illumination: true
      depth_refinement: true
      synthesis_prediction: true
      motion_inheritance: true
