# After 360Lib's configuration for padded ERP, but at the source's size. For its 8K sequences, JVET
# sets sphere.size to 4432x2216.
description: Random access on padded ERP, measured on the sphere.
extends: random-access
settings:
  sphere:
    projection: perp
