# For final figures in VVC: several times as slow as `reference`, for more compression.
codecs:
  vvc:
    search.vvc:
      inter_tree_depth: 3
      split_noise: 4
      quad_floor: 15
      binary_floor: 15
      ternary_floor: 25
      ternary_margin: 10
      mtt_ceiling: 3000
      largest_mtt_size: 128
      texture_ratio: 15
      merge_trials: 6
      merge_margin: 50
      sub_block_trials: 4
      sub_block_margin: 40
      mmvd_trials: 4
      gpm_trials: 6
      gpm_margin: 15
      rough_margin: 20
      offer_margin: 25
      reference_margin: 30
      bi_margin: 25
      motion_trials: 3
      intra_margin: 30
