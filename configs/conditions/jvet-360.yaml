# After 360Lib's configuration for padded ERP. JVET's 8K and 6K sequences get its bit depth and size.
# It departs from JVET's tests in two ways. A source of any other size keeps that size and its bit depth,
# since it would mostly have to be enlarged. And the coding is HM's random access, not VTM's: HEVC,
# with a GOP of 16 and no wrap-around compensation.
description: Random access on padded ERP, measured on the sphere.
extends: random-access
settings:
  sphere:
    projection: perp
  source_formats:
    - {source_size: 8192x4096, bit_depth: 10, panorama_size: 4432x2216, cubemap_size: 3840x2560}
    - {source_size: 6144x3072, bit_depth: 10, panorama_size: 4432x2216, cubemap_size: 3840x2560}
