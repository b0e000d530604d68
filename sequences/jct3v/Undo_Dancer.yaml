# No cameras: add them in a copy of this file, from HTM's camera file.
name: Undo_Dancer
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's)
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
views:  # centre, left, right
  - texture: Undo_Dancer_5.yuv
    depth: Undo_Dancer_5_depth.yuv
  - texture: Undo_Dancer_1.yuv
    depth: Undo_Dancer_1_depth.yuv
  - texture: Undo_Dancer_9.yuv
    depth: Undo_Dancer_9_depth.yuv
