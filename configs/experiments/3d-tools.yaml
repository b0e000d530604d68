# What each tool of 3D-HEVC is worth, by switching it off. The clips are looked up in VIEWLAB_DATA.
name: 3d-tools
condition: 3d-hevc
sequences: [poznan_street_small, dancer_small, kendo_small, balloons_small]
frames: 17
ablation:
  - inter_view_motion
  - residual_prediction
  - illumination
  - depth_refinement
  - synthesis_prediction
  - depth_partitions
  - motion_inheritance
  - wedgelets
  - contours
  - segment_dc
  - depth_intra_skip
  - depth_lookup
  - quadtree_limit
  - synthesis_optimisation
