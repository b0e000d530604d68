name: Undo_Dancer
class: 1920x1088
source: the JCT-3V test sequences (the number is the camera's), or for a .cfg file HTM's cfg folder
size: 1920x1088
fps: 25
bit_depth: 8
frames: 250
camera_file: cam_undodancer.cfg
views:  # centre, left, right
  - texture: Undo_Dancer_5.yuv
    depth: Undo_Dancer_5_depth.yuv
    camera_number: 5
  - texture: Undo_Dancer_1.yuv
    depth: Undo_Dancer_1_depth.yuv
    camera_number: 1
  - texture: Undo_Dancer_9.yuv
    depth: Undo_Dancer_9_depth.yuv
    camera_number: 9
