# For final figures in VVC: several times as slow as `reference`, for more compression.
codecs:
  vvc:
    search.vvc:
      inter_tree_depth: 3
      quad_floor: 25
      binary_floor: 15
      ternary_floor: 25
      ternary_margin: 10
      mtt_ceiling: 3000
      texture_ratio: 15
      split_noise: 15
      largest_mtt_size: 128
      mode_noise: 6
      tool_ceiling: 2400
      residual_floor: 8
      merge_tool_floor: 12
      motion_floor: 16
      affine_floor: 35
      sbt_floor: 25
      intra_floor: 25
      affine_margin: 6
      affine_rounds: 4
      guess_margin: 8
      residual_trials: 3
      offers: 5
      amvr_margin: 10
      intra_step: 2
      intra_leaders: 3
      line_margin: 30
      matrix_margin: 60
      mode_trials: 8
      mode_margin: 40
      intra_trials: 5
      transform_margin: 25
      mts_margin: 12
      isp_trials: 2
      isp_floor: 20
      chroma_mode_trials: 5
      chroma_trials: 3
      skipped_size: 32
