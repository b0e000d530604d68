"""How hard the VVC encoder searches. The defaults are the `handmade` preset."""

from pydantic import Field

from viewlab.settings.section import Section


class VvcSearchSettings(Section):
    intra_tree_depth: int = Field(default=3, ge=0, le=3)
    """How many binary and ternary splits may follow each other in an intra picture."""
    inter_tree_depth: int = Field(default=2, ge=0, le=3)
    """How many binary and ternary splits may follow each other in a P or B picture."""
    split_noise: int = Field(default=8, ge=0, le=10000)
    """The error that does not count toward the promise of a split, in hundredths of a bit a
    sample."""
    quad_floor: int = Field(default=25, ge=0, le=100000)
    """Try the quad split only if the node's promise is at least this many bits."""
    binary_floor: int = Field(default=30, ge=0, le=100000)
    """Try a binary split only if the promise is at least this many bits for 16 samples of the
    longer side."""
    ternary_floor: int = Field(default=50, ge=0, le=100000)
    """Try a ternary split only if the promise is at least this many bits for 16 samples of the
    longer side."""
    ternary_margin: int = Field(default=5, ge=0, le=1000)
    """Try a ternary split only if the binary one in its direction is within this percentage of the
    best."""
    mtt_ceiling: int = Field(default=1200, ge=0, le=1000000)
    """A node whose CU costs more than this many bits tries only the quad split."""
    largest_mtt_size: int = Field(default=64, ge=8, le=128)
    """The longest side of a node that tries binary and ternary splits."""
    texture_ratio: int = Field(default=30, ge=0, le=100)
    """An intra node is not split where its gradients across the cut are under this percentage of
    those along it."""
    mode_noise: int = Field(default=6, ge=0, le=10000)
    """The error that does not count toward the promise of further modes, in hundredths of a bit a
    sample."""
    tool_ceiling: int = Field(default=2400, ge=0, le=100000)
    """A CU that costs more than this many bits tries no SBT or CIIP; at twice that no intra mode;
    at four times no MMVD, GPM or affine search."""
    residual_floor: int = Field(default=8, ge=0, le=100000)
    """Try a residual only if the inter CU's promise is at least this many bits."""
    merge_tool_floor: int = Field(default=12, ge=0, le=100000)
    """Try MMVD and GPM only if the CU's promise is at least this many bits."""
    motion_floor: int = Field(default=16, ge=0, le=100000)
    """Search for motion only if the CU's promise is at least this many bits."""
    affine_floor: int = Field(default=35, ge=0, le=100000)
    """Search for affine motion only if the CU's promise is at least this many bits."""
    sbt_floor: int = Field(default=25, ge=0, le=100000)
    """Try partial residuals only if the CU's promise is at least this many bits."""
    intra_floor: int = Field(default=25, ge=0, le=100000)
    """In a P or B picture, try intra modes only if the CU's promise is at least this many bits."""
    reuses_modes: bool = True
    """A rectangle that other splits have led to before tries only the kind of mode that won
    there."""
    guess_margin: int = Field(default=8, ge=0, le=1000)
    """A residual is quantised only if the guess at its cost is within this percentage of the
    best."""
    skipped_size: int = Field(default=32, ge=0, le=64)
    """The longest side, in luma samples, of a block that tries transform skip."""
    merge_trials: int = Field(default=4, ge=1, le=6)
    """How many merge candidates are predicted in full, after all have been ranked roughly."""
    merge_margin: int = Field(default=25, ge=0, le=1000)
    """A merge candidate is predicted in full only within this percentage of the best rough
    estimate."""
    sub_block_trials: int = Field(default=2, ge=1, le=5)
    """How many sub-block merge candidates are predicted in full."""
    sub_block_margin: int = Field(default=15, ge=0, le=1000)
    """A sub-block merge candidate is predicted in full only within this percentage of the best
    rough estimate."""
    mmvd_trials: int = Field(default=2, ge=0, le=7)
    """How many MMVD candidates are predicted in full."""
    mmvd_distances: int = Field(default=6, ge=1, le=8)
    """How many of MMVD's distances are searched."""
    gpm_trials: int = Field(default=3, ge=0, le=16)
    """How many geometric partitions are predicted in full."""
    gpm_margin: int = Field(default=5, ge=0, le=1000)
    """No more geometric partitions are tried once one is over this percentage above the best
    estimate."""
    ciip_trials: int = Field(default=2, ge=0, le=6)
    """How many merge candidates are also mixed with intra prediction."""
    rough_margin: int = Field(default=8, ge=0, le=1000)
    """MMVD and signalled motion are predicted in full only within this percentage of the best rough
    estimate."""
    offers: int = Field(default=5, ge=1, le=8)
    """How many inter predictions have their residual's cost guessed, after SATD has ranked them."""
    offer_margin: int = Field(default=12, ge=0, le=1000)
    """An inter residual's cost is guessed only within this percentage of the best estimate."""
    residual_trials: int = Field(default=3, ge=1, le=8)
    """How many inter residuals are quantised, once after the merge modes and once after the motion
    search."""
    sbt_trials: int = Field(default=1, ge=0, le=8)
    """How many partial residuals (SBT) are quantised."""
    references: int = Field(default=8, ge=1, le=8)
    """How many references of each list are searched."""
    range: int = Field(default=96, ge=4, le=1024)
    """How far the wide motion search reaches, in samples, for a reference nine or more pictures
    away."""
    wide_search_size: int = Field(default=16, ge=4, le=256)
    """A CU of at least this side, or its area, searches rings around its best start vector."""
    grid_search_size: int = Field(default=64, ge=8, le=256)
    """A square CU of at least this side also searches a grid of vectors over the whole range."""
    reference_margin: int = Field(default=15, ge=0, le=1000)
    """A reference is searched to quarter samples only within this percentage of the best one."""
    fraction_rounds: int = Field(default=2, ge=1, le=8)
    """The steps of the quarter-sample search."""
    bi_rounds: int = Field(default=2, ge=0, le=8)
    """How often one side of a bi-prediction is searched again against the other."""
    bi_margin: int = Field(default=10, ge=0, le=1000)
    """A bi-prediction tries the references that are within this percentage of their list's best."""
    smvd_search: bool = True
    """Search for symmetric vector differences."""
    amvr_margin: int = Field(default=10, ge=0, le=1000)
    """Try coarser vectors only if signalled motion is within this percentage of the best rough
    estimate."""
    bcw_search: bool = True
    """Try unequal weights for the best bi-prediction."""
    motion_trials: int = Field(default=2, ge=1, le=8)
    """How many signalled motions are predicted in full."""
    affine_rounds: int = Field(default=4, ge=1, le=8)
    """The gradient steps of the affine search, for each model and list."""
    affine_margin: int = Field(default=6, ge=0, le=1000)
    """Affine motion is predicted in full only within this percentage of the best rough estimate."""
    six_parameters: bool = True
    """Search for affine motion with six parameters, where four come near the best."""
    intra_margin: int = Field(default=15, ge=0, le=1000)
    """In a P or B picture, intra is coded only within this percentage of the best inter
    estimate."""
    intra_step: int = Field(default=2, ge=1, le=16)
    """The spacing of the directions in the first intra estimate, which is then refined."""
    intra_leaders: int = Field(default=3, ge=1, le=8)
    """How many of the best directions are refined."""
    line_margin: int = Field(default=30, ge=0, le=1000)
    """A probable mode tries the further reference lines only within this percentage of the best
    estimate."""
    matrix_margin: int = Field(default=60, ge=0, le=1000)
    """Try matrix prediction only if planar is within this percentage of the best estimate."""
    mode_trials: int = Field(default=8, ge=1, le=16)
    """How many luma modes are transformed, after SATD has ranked them."""
    mode_margin: int = Field(default=40, ge=0, le=1000)
    """An intra mode is transformed only within this percentage of the best estimate."""
    transform_margin: int = Field(default=25, ge=0, le=1000)
    """An intra mode tries further transforms only within this percentage of the best guess."""
    mts_trials: int = Field(default=4, ge=0, le=4)
    """How many of MTS's pairs of transforms an intra mode tries."""
    mts_margin: int = Field(default=12, ge=0, le=1000)
    """The other pairs of MTS are tried only if the first is within this percentage of the best
    guess."""
    intra_trials: int = Field(default=5, ge=1, le=16)
    """How many pairs of a luma mode and a transform are quantised."""
    isp_trials: int = Field(default=2, ge=0, le=8)
    """How many luma modes try sub-partitions."""
    isp_floor: int = Field(default=20, ge=0, le=100000)
    """Try sub-partitions only if the best intra mode costs at least this many bits."""
    chroma_mode_trials: int = Field(default=5, ge=1, le=8)
    """How many chroma modes are transformed, after SATD has ranked them."""
    chroma_trials: int = Field(default=3, ge=1, le=8)
    """How many pairs of a chroma mode and a transform are quantised."""
    copy_range: int = Field(default=64, ge=0, le=128)
    """How far block copy searches along a CU's own row and column, in samples."""
    copy_trials: int = Field(default=2, ge=1, le=8)
    """How many signalled vectors of block copy are predicted in full."""
