name: meadow
size: 416x240
fps: 30
frames: 65
scene: meadow
