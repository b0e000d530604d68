# The pictures that HM 16.26, VVenC 1.15 and HTM 16.2 coded into the folders beside this file.
# Their logs are cut down to the lines with figures.
scene: {name: courtyard, positions: [0, -1], depth: true}
class: T
size: 128x64
fps: 30
frames: 3
