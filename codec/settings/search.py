"""How hard the encoder searches. A preset is a YAML file of these values.

The defaults are HEVC's `reference` preset. None of HEVC's changes what a stream may contain.
"""

from typing import Literal

from pydantic import Field

from viewlab.settings.section import Section
from viewlab.settings.vvc_search import VvcSearchSettings


class HevcSearchSettings(Section):
    range: int = Field(default=64, ge=4, le=1024)
    """How far the wide motion search reaches, in samples, for a reference four pictures away."""
    disparity_range: int = Field(default=128, ge=0, le=1024)
    """How far the horizontal search into another view reaches, in samples to each side."""
    wide_search_size: int = Field(default=8, ge=8, le=128)
    """The smallest CU that searches rings around its best start vector. Smaller ones only
    descend."""
    grid_search_size: int = Field(default=32, ge=8, le=128)
    """The smallest CU that also searches a grid of vectors over the whole `search.range`."""
    fraction_rounds: int = Field(default=4, ge=1, le=8)
    """The steps of the quarter-sample search. With 1, a start that holds skips the half samples."""
    bi_rounds: int = Field(default=4, ge=0, le=8)
    """How often one side of a bi-prediction is searched again against the other."""
    bi_all_references: bool = True
    """Searching a side of a bi-prediction again tries every reference, not only the best."""
    reference_margin: int = Field(default=50, ge=0, le=1000)
    """A part tries a reference only if that is within this percentage of the whole CU's best."""
    skip_trials: int = Field(default=5, ge=1, le=8)
    """How many merge candidates are coded as skip, after all have been ranked by SATD."""
    merge_trials: int = Field(default=2, ge=1, le=5)
    """How many of the best merge candidates are also coded with a residual."""
    merge_margin: int = Field(default=30, ge=0, le=1000)
    """A whole CU's motion is coded only if it is within this percentage of the best estimate."""
    layer_tool_trials: int = Field(default=5, ge=1, le=8)
    """How many merge candidates also try residual prediction and illumination compensation."""
    motion_trials: int = Field(default=2, ge=1, le=2)
    """With 2, both the best uni-prediction and the best bi-prediction may be coded."""
    partition_trials: int = Field(default=2, ge=1, le=6)
    """How many two-part shapes are coded, after all have been estimated."""
    partition_margin: int = Field(default=5, ge=0, le=1000)
    """A two-part shape is coded only if it is within this percentage of the best estimate."""
    smallest_partitioned_size: int = Field(default=8, ge=8, le=128)
    """The smallest CU that tries two-part shapes."""
    amp_search: bool = True
    """Asymmetric parts search for motion; otherwise they only merge."""
    affine_size: int = Field(default=8, ge=8, le=128)
    """The smallest CU that searches for affine motion."""
    affine_rounds: int = Field(default=3, ge=1, le=8)
    """The gradient steps of the affine motion search, for each model and list."""
    motion_floor: int = Field(default=10, ge=0, le=100000)
    """Search for motion only if the best mode so far costs at least this many bits."""
    partition_floor: int = Field(default=30, ge=0, le=100000)
    """Try two-part shapes and affine motion only if the best mode costs at least this many bits."""
    split_floor: int = Field(default=20, ge=0, le=100000)
    """Try splitting an inter CU only if its best mode costs at least this many bits."""
    skip_floor_gain: int = Field(default=12, ge=0, le=1000)
    """If a CU's best mode is skip, its `search.*_floor` values are scaled by this many tenths at
    8x8, and by half of that more for each larger size."""
    intra_floor: int = Field(default=20, ge=0, le=100000)
    """In a P or B picture, try intra modes only if the best mode costs at least this many bits."""
    intra_margin: int = Field(default=40, ge=0, le=1000)
    """In a P or B picture, intra is coded only within this percentage of the best inter
    estimate."""
    intra_step: int = Field(default=2, ge=1, le=4)
    """The spacing of the angles in the first intra estimate, which is then refined."""
    intra_trials_small: int = Field(default=8, ge=1, le=35)
    """How many luma modes are coded for a 4x4 or 8x8 block, besides the most probable."""
    intra_trials_large: int = Field(default=5, ge=1, le=35)
    """How many luma modes are coded for a block above 8x8, besides the most probable."""
    intra_trial_margin: int = Field(default=60, ge=0, le=1000)
    """A luma mode is coded only if it is within this percentage of the best mode's estimate."""
    chroma_trials: int = Field(default=4, ge=1, le=5)
    """How many chroma intra modes are coded, after all five have been ranked by SATD."""
    intra_transform_depth: int = Field(default=2, ge=0, le=2)
    """How many levels of transform splits an intra CU tries."""
    inter_transform_depth: int = Field(default=2, ge=0, le=2)
    """How many levels of transform splits an inter CU tries."""
    transform_split_floor: int = Field(default=14, ge=0, le=100000)
    """A transform block that costs less than this many bits is not split."""
    intra_split_floor: int = Field(default=25, ge=0, le=100000)
    """Try splitting an intra CU, or its prediction, only if it costs at least this many bits."""
    split_patience: int = Field(default=70, ge=0, le=100)
    """With 100, a CU's split is dropped once it has lost; with 0, once it is on course to lose."""
    inter_transform_skip: bool = True
    """Inter CUs try transform skip, as intra CUs always do."""
    depth_partition_size: int = Field(default=16, ge=16, le=128)
    """In 3D-HEVC, the smallest CU that tries depth-based partitions."""
    rendered_levels: int = Field(default=4, ge=0, le=8)
    """The levels of the GOP in which `tools.synthesis_optimisation` renders views: 1 is
    random-access pictures, 2 adds the GOP's ends, and so on. Other pictures only weigh each block's
    depth error by the slope of its texture."""
    rendered_views: Literal[1, 3] = 3
    """How many views are rendered to each side."""
    render_margin: int = Field(default=50, ge=0, le=1000)
    """A depth block is rendered only if its weighted cost is within this percentage of the
    least."""
    offset_rounds: int = Field(default=3, ge=0, le=32)
    """In 3D-HEVC's depth, the steps of the search for a segment's offset, from its mean on."""
    segment_dc_trials: int = Field(default=2, ge=0, le=35)
    """How many intra modes try segment-wise DC, besides the most probable."""
    wedgelet_trials: int = Field(default=3, ge=1, le=16)
    """How many wedgelets are costed, of the best with offsets and of the best without."""
    wedgelet_floor: int = Field(default=12, ge=0, le=100000)
    """Try wedgelets and contours only if the best mode costs at least this many bits."""
    depth_transform_floor: int = Field(default=15, ge=0, le=100000)
    """In 3D-HEVC's depth, try a transform only if the best mode costs at least this many bits."""


class SplitModelSettings(Section):
    split_model: str | None = Field(default=None, min_length=1)
    """The file of decision trees that say which splits are worth trying, or a shipped one's
    name."""
    split_threshold: float = Field(default=0.5, ge=0, le=1)
    """Try a split only if the model gives it at least this probability. A higher one is faster."""


class SearchSettings(HevcSearchSettings, SplitModelSettings):
    vvc: VvcSearchSettings = VvcSearchSettings()
