name: courtyard-360
projection: erp
size: 512x256
fps: 30
frames: 65
scene: courtyard
