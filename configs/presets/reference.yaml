# As strong as HM, or as VVenC's medium preset. Where it has no value, the default holds.
search: {}
codecs:
  vvc:  # `thorough`'s splits, of which the model spares most. docs/learned-tools.md trains it.
    search:
      split_model: vvc
      split_threshold: 0.55
      vvc:
        inter_tree_depth: 3
        split_noise: 4
        quad_floor: 15
        binary_floor: 15
        ternary_floor: 25
        ternary_margin: 10
        mtt_ceiling: 3000
        largest_mtt_size: 128
        texture_ratio: 15
