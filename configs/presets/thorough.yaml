# For final figures in VVC: several times as slow as `reference`, for more compression.
codecs:
  vvc:
    search.vvc:
      inter_tree_depth: 3
