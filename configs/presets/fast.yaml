# For a quick look: several times as fast as `reference`, for some compression.
search:
  wide_search_size: 32
  grid_search_size: 128
  fraction_rounds: 1
  bi_rounds: 1
  bi_all_references: false
  skip_trials: 2
  merge_trials: 1
  merge_margin: 10
  motion_trials: 1
  smallest_partitioned_size: 128
  motion_floor: 25
  split_floor: 60
  skip_floor_gain: 20
  intra_floor: 40
  intra_margin: 0
  intra_step: 4
  intra_trials_small: 2
  intra_trials_large: 2
  intra_trial_margin: 15
  chroma_trials: 1
  intra_transform_depth: 0
  inter_transform_depth: 0
  intra_split_floor: 40
  split_patience: 50
  inter_transform_skip: false
