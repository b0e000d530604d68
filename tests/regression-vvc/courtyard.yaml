# Two CTUs wide, so that a block has a neighbour in another CTU.
name: courtyard-small
size: 144x64
fps: 30
frames: 5
scene: {name: courtyard}
