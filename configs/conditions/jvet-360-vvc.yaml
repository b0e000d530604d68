# After 360Lib's configuration for padded ERP. JVET's 8K and 6K sequences get its size.
# A source of any other size keeps that size, since it would mostly have to be enlarged.
description: VVC in random access on padded ERP, with wrap-around compensation, measured on the sphere.
extends: jvet-random-access
settings:
  tools:
    wraparound_mc: true
  sphere:
    projection: perp
    sei: true
    boundary_width: 1  # one CTU at each edge
  source_formats:
    - {source_size: 8192x4096, panorama_size: 4432x2216, cubemap_size: 3840x2560}
    - {source_size: 6144x3072, panorama_size: 4432x2216, cubemap_size: 3840x2560}
