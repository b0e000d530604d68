"""The VVC encoder's way from a residual to levels, and from levels to bins.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
Clause numbers are those of ITU-T H.266.
"""

from viewlab.kernels.vvc.bin_writer cimport *
from viewlab.kernels.vvc.coding cimport *

# The decoder's rules
include "coding/scans.pxi"
include "coding/level_contexts.pxi"
include "coding/intra_modes.pxi"
include "coding/transform_tree.pxi"
include "coding/scaling.pxi"
include "coding/transform.pxi"

# From a residual to coefficients
include "levels/places.pxi"
include "levels/bases.pxi"
include "levels/spectrum.pxi"

# From levels to bins
include "levels/write_levels.pxi"
include "levels/write_skipped_levels.pxi"

# From coefficients to levels
include "levels/rates.pxi"
include "levels/candidates.pxi"
include "levels/task.pxi"
include "levels/trellis.pxi"
include "levels/rounding.pxi"
include "levels/skipped_levels.pxi"
include "levels/quantise.pxi"
include "levels/estimate.pxi"
