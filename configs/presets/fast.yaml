# For a quick look: several times as fast as `reference`, for some compression.
search:
  wide_search_size: 32
  grid_search_size: 64
  fraction_rounds: 1
  bi_rounds: 1
  reference_margin: 5
  skip_trials: 2
  merge_trials: 1
  layer_tool_trials: 2
  merge_margin: 10
  motion_trials: 1
  partition_trials: 1
  partition_margin: 0
  smallest_partitioned_size: 16
  amp_search: false
  affine_size: 32
  affine_rounds: 2
  motion_floor: 18
  partition_floor: 100
  split_floor: 30
  skip_floor_gain: 20
  intra_floor: 30
  intra_margin: 10
  intra_step: 4
  intra_trials_small: 3
  intra_trials_large: 2
  intra_trial_margin: 20
  chroma_trials: 1
  intra_transform_depth: 0
  inter_transform_depth: 1
  transform_split_floor: 60
  intra_split_floor: 50
  split_patience: 50
  inter_transform_skip: false
  depth_partition_size: 32
  rendered_levels: 1
  render_margin: 20
  offset_rounds: 2
  segment_dc_trials: 1
  wedgelet_trials: 1
  wedgelet_floor: 20
  depth_transform_floor: 30
codecs:  # where one has values of its own
  3d-hevc:  # Most of its bits are in a few pictures, and its further views start from good vectors.
    search:
      grid_search_size: 128
      skip_trials: 4
      merge_margin: 20
      layer_tool_trials: 4
      intra_step: 2
      intra_trials_small: 6
      intra_trials_large: 4
      intra_trial_margin: 40
      split_patience: 70
  vvc:
    search.vvc:
      intra_tree_depth: 2
      inter_tree_depth: 1
