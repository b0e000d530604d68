name: meadow-3view
size: 416x240
fps: 30
frames: 65
scene: {name: meadow, positions: [0, -1, 1], depth: true}
