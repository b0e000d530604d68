name: courtyard-small
size: 96x64
fps: 30
frames: 33
scene: courtyard
