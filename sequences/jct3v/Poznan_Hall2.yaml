# The cameras are those of HTM's cam_poznanhall2.cfg.
name: Poznan_Hall2
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's)
size: 1920x1088
fps: 25
bit_depth: 8
frames: 200
views:  # centre, left, right
  - texture: Poznan_Hall2_6.yuv
    depth: Poznan_Hall2_6_depth.yuv
    camera: {focal: 1732.875727, position: 9.55814, shift: 943.231169, z_near: -23.39416, z_far: -172.531931}
  - texture: Poznan_Hall2_7.yuv
    depth: Poznan_Hall2_7_depth.yuv
    camera: {focal: 1732.875727, position: 11.151163, shift: 943.231169, z_near: -23.39416, z_far: -172.531931}
  - texture: Poznan_Hall2_5.yuv
    depth: Poznan_Hall2_5_depth.yuv
    camera: {focal: 1732.875727, position: 7.965116, shift: 943.231169, z_near: -23.39416, z_far: -172.531931}
