# A tool-off test of four standard tools on real clips, which are looked up in VIEWLAB_DATA.
name: standard-tools
condition: random-access
sequences: [basketball, foreman, mobile]
frames: 17
qp: [22, 27, 32, 37]
variants:
  anchor: {}
  no-sao: {tools: {sao: false}}
  no-amp: {tools: {amp: false}}
  no-rdoq: {tools: {rdoq: false}}
  no-tmvp: {tools: {tmvp: false}}
