# The base view is courtyard-small. Only the multiview variants code the others, and depth.
name: courtyard-small
size: 96x64
fps: 30
frames: 9
scene: {name: courtyard, positions: [0, -1, 1], depth: true}
