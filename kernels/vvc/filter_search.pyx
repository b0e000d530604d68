"""Chooses and applies the loop filters of a picture that the VVC encoder has rebuilt.

The files below share one namespace, so they import nothing themselves. No choice depends on
floating point, so every CPU makes the same.
"""

import numpy as np

from viewlab.kernels.common.picture cimport Picture as SourcePicture
from viewlab.kernels.common.sao_offsets cimport *
from viewlab.kernels.vvc.bin_writer cimport *
from viewlab.kernels.vvc.coding cimport *

include "coding/bins.pxi"
include "coding/filter_syntax.pxi"

include "filter_search/scene.pxi"
include "filter_search/sao_search.pxi"
include "filter_search/fitting.pxi"
include "filter_search/gathering.pxi"
include "filter_search/grouping.pxi"
include "filter_search/alf_search.pxi"
include "filter_search/picture_filters.pxi"
include "filter_search/designs.pxi"
