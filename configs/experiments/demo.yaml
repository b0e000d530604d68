# What three standard tools are worth on a built-in scene. It needs no video files.
name: demo
condition: random-access
sequences: [courtyard]
frames: 17
variants:
  anchor: {}
  no-sao: {tools: {sao: false}}
  no-rdoq: {tools: {rdoq: false}}
  no-deblocking: {tools: {deblocking: false}}
