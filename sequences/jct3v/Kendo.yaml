# The cameras are those of HTM's cam_kendo.cfg.
name: Kendo
class: 1024x768
source: the JCT-3V test sequences (the number is the camera's)
size: 1024x768
fps: 30
bit_depth: 8
frames: 300
views:  # centre, left, right
  - texture: Kendo_3.yuv
    depth: Kendo_3_depth.yuv
    camera: {focal: 2241.25607, position: 15, shift: 701.5, z_near: 448.251214, z_far: 11206.28035}
  - texture: Kendo_1.yuv
    depth: Kendo_1_depth.yuv
    camera: {focal: 2241.25607, position: 5, shift: 701.5, z_near: 448.251214, z_far: 11206.28035}
  - texture: Kendo_5.yuv
    depth: Kendo_5_depth.yuv
    camera: {focal: 2241.25607, position: 25, shift: 701.5, z_near: 448.251214, z_far: 11206.28035}
