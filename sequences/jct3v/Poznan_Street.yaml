# The cameras are those of HTM's cam_poznanstreet.cfg.
name: Poznan_Street
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's)
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
views:  # centre, left, right
  - texture: Poznan_Street_4.yuv
    depth: Poznan_Street_4_depth.yuv
    camera: {focal: 1732.875727, position: 6.372093, shift: 943.231169, z_near: -34.506386, z_far: -2760.510889}
  - texture: Poznan_Street_5.yuv
    depth: Poznan_Street_5_depth.yuv
    camera: {focal: 1732.875727, position: 7.965116, shift: 943.231169, z_near: -34.506386, z_far: -2760.510889}
  - texture: Poznan_Street_3.yuv
    depth: Poznan_Street_3_depth.yuv
    camera: {focal: 1732.875727, position: 4.77907, shift: 943.231169, z_near: -34.506386, z_far: -2760.510889}
