# Tables 2 to 4 of Kang's paper on NBDV (2015), and the encoding time of table 5, in 3D-HEVC.
# The clips are four of the paper's sequences, shrunk. They are looked up in VIEWLAB_DATA.
name: nbdv-3d
condition: 3d-hevc
sequences: [poznan_street_small, dancer_small, kendo_small, balloons_small]
frames: 17
settings:  # The paper's texture reads no depth.
  tools: {depth_refinement: false, synthesis_prediction: false, depth_partitions: false}
variants:
  anchor:  # no tool that needs a disparity
    tools: {inter_view_motion: false, residual_prediction: false}
  zero:  # table 2
    tools: {disparity: zero}
  nbdv:  # table 3, with the derived vector where NBDV finds none
    tools: {disparity: nbdv, ddv: true}
  depth-first:
    multiview: {order: depth_first}
    tools: {disparity: depth}
comparisons:
  - {variant: nbdv, against: depth-first}  # table 4
  - {variant: nbdv, against: zero}  # table 5 is its encoding time
