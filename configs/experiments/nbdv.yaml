# Tables 2 to 4 of Kang's paper on NBDV (2015), and the encoding time of table 5, in HEVC.
# The clips are looked up in VIEWLAB_DATA.
name: nbdv
condition: jct3v
sequences: [ballroom, square, street, art_cards]
frames: 17
variants:
  anchor: {}
  zero: # table 2
    tools: {inter_view_motion: true, residual_prediction: true, disparity: zero}
  nbdv: # table 3, with the derived vector where NBDV finds none
    tools: {inter_view_motion: true, residual_prediction: true, disparity: nbdv, ddv: true}
  depth-first:
    multiview: {order: depth_first}
    tools: {inter_view_motion: true, residual_prediction: true, disparity: depth}
comparisons:
  - {variant: nbdv, against: depth-first} # table 4
  - {variant: nbdv, against: zero} # table 5 is its encoding time
