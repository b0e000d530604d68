# Focal length, depth range and camera spacing are HTM's. Only differences of position and
# shift matter, so both are given relative to camera 3.
name: Balloons
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's)
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
views:  # centre, left, right
  - texture: Balloons_3.yuv
    depth: Balloons_3_depth.yuv
    camera: {focal: 2241.25607, position: 0, shift: 0, z_near: 448.251214, z_far: 11206.28035}
  - texture: Balloons_1.yuv
    depth: Balloons_1_depth.yuv
    camera: {focal: 2241.25607, position: -10, shift: 0, z_near: 448.251214, z_far: 11206.28035}
  - texture: Balloons_5.yuv
    depth: Balloons_5_depth.yuv
    camera: {focal: 2241.25607, position: 10, shift: 0, z_near: 448.251214, z_far: 11206.28035}
