"""The tool registry. Each tool is declared here, once; docs/new-tool.md shows what follows from it.

The build reads this file, so it imports no library.
"""

from functools import cache

from viewlab.settings.tool_declaration import (
    ALWAYS_ON,
    ENCODER_ONLY,
    OPTIONAL,
    RESEARCH,
    STANDARD,
    CuFlag,
    IntraMode,  # noqa: F401, as it is there for the declarations to come
    Need,
    Role,
    Tool,
)

DEFAULT_CODEC = "hevc"
OWN_CODECS = ("hevc", "3d-hevc", "vvc")

_NBDV = Need("tools.disparity", "nbdv")
_HEVC_STANDARD = {"hevc": STANDARD, "3d-hevc": STANDARD}
_ALL_STANDARD = dict.fromkeys(OWN_CODECS, STANDARD)
# Under `hevc`, these are viewlab's own imitations of 3D-HEVC's tools.
_IMITATED = {"hevc": RESEARCH, "3d-hevc": STANDARD}
_ONLY_3D = {"3d-hevc": STANDARD}
_ONLY_VVC = {"vvc": STANDARD}

TOOLS = (
    Tool(
        "deblocking",
        _ALL_STANDARD,
        "Smooth the edges of blocks, in the loop.",
        layers="texture",
        block_level=False,
    ),
    Tool("sao", _ALL_STANDARD, "Sample adaptive offset, in the loop.", layers="texture"),
    Tool("amp", _HEVC_STANDARD, "Asymmetric motion partitions."),
    Tool("tmvp", _ALL_STANDARD, "Temporal candidates for merge and motion vector prediction."),
    Tool(
        "rdoq",
        _ALL_STANDARD,
        "Quantise the coefficients by their rate-distortion cost.",
        block_level=False,
        signalled=False,
    ),
    Tool(
        "sign_hiding",
        _HEVC_STANDARD | {"vvc": OPTIONAL},
        "Hide one sign of each coefficient group in its parity.",
        needs=(Need("tools.dependent_quantisation", False),),
        block_level=False,
    ),
    Tool(
        "transform_skip",
        _ALL_STANDARD,
        "Let blocks code their residual without a transform: 4x4 in HEVC, up to 32x32 in VVC.",
    ),
    *(
        Tool(
            name,
            dict.fromkeys(OWN_CODECS, ENCODER_ONLY),
            help,
            layers="texture",
            block_level=False,
            signalled=False,
        )
        for name, help in (
            ("temporal_filter", "Filter the source of reference pictures along its motion."),
            ("adaptive_qp", "Lower the QP of blocks that later pictures depend on."),
            ("latitude_qp", "Spend bits by the area that a block covers on the sphere."),
        )
    ),
    Tool(
        "disparity",
        dict.fromkeys(("hevc", "3d-hevc"), Role("research", default="nbdv")),
        "Where a block's disparity comes from, for the tools that use one: zero, global (one "
        "vector a picture), nbdv (its neighbours) or depth (the view's own).",
        choices=("zero", "global", "nbdv", "depth"),
        needs=(Need("multiview.order", "depth_first", when="depth"),),
        layers="dependent texture",
        block_level=False,
        reads_depth_when="depth",
        cu_data=("MotionVector vector", "MotionVector unrefined", "int source"),
        slice_data=(
            "bint is_derived",
            "const PictureData* base_view  # the first inter-view reference, or NULL",
            "int base_view_indices[2]  # its place in each list, or UNUSED",
            "const ReferenceEntry* first_temporal  # or NULL",
            "const PictureData* pictures[2]  # where NBDV looks, or NULL",
        ),
    ),
    Tool(
        "ddv",
        {"hevc": RESEARCH, "3d-hevc": RESEARCH},
        "Where NBDV finds no disparity, take the one that was derived last.",
        needs=(_NBDV,),
        layers="dependent texture",
        stream_flag=("view", 0),
        uses_disparity=True,
        history_data=("MotionVector vector",),
    ),
    Tool(
        "depth_refinement",
        _IMITATED,
        "Correct NBDV's vector from the base view's depth.",
        needs=(_NBDV,),
        layers="dependent texture",
        stream_flag=("view", 1),
        uses_disparity=True,
        reads_depth_when=True,
    ),
    Tool(
        "inter_view_motion",
        _IMITATED,
        "Merge and vector candidates from the base view's motion, and from the disparity.",
        layers="dependent texture",
        stream_flag=("view", 2),
        uses_disparity=True,
    ),
    Tool(
        "residual_prediction",
        _IMITATED,
        "Predict a block's residual from the base view's.",
        layers="dependent texture",
        stream_flag=("view", 3),
        uses_disparity=True,
        cabac_contexts={"RESIDUAL_WEIGHT": (138, 139, 154, 154)},
        cu_data=("uint8_t weight",),
    ),
    Tool(
        "illumination",
        _IMITATED,
        "Fit the brightness of an inter-view prediction to the block's borders.",
        layers="dependent texture",
        stream_flag=("view", 4),
        cu_flag=CuFlag((139, 154), has_own_search=True),
    ),
    Tool(
        "synthesis_prediction",
        _IMITATED,
        "Predict a block by warping the base view with its depth.",
        layers="dependent texture",
        stream_flag=("view", 5),
        uses_disparity=True,
        reads_depth_when=True,
    ),
    Tool(
        "motion_inheritance",
        _IMITATED,
        "A depth map takes the motion of its texture, if that is coded before it.",
        layers="depth",
        stream_flag=("view", 6),
    ),
    Tool(
        "hmvp",
        {"hevc": RESEARCH, "vvc": ALWAYS_ON},
        "Merge and vector candidates from recently coded motion.",
        stream_flag=("motion", 0),
        history_data=("int count", "Motion recent[5]  # the oldest first"),
    ),
    Tool(
        "pairwise",
        {"hevc": RESEARCH, "vvc": ALWAYS_ON},
        "A merge candidate that averages the first two in the list.",
        stream_flag=("motion", 1),
    ),
    Tool(
        "affine",
        {"hevc": RESEARCH, "vvc": STANDARD},
        "Motion with four or six parameters, by 4x4 sub-blocks.",
        stream_flag=("motion", 2),
        cabac_contexts={"AFFINE_FLAG": (137, 153, 154), "AFFINE_TYPE_FLAG": (154,)},
        cu_data=(
            "AffineModel model",
            "MotionVector differences[2][2]  # by list; the first corner's is the part's own",
        ),
    ),
    Tool(
        "sbtmvp",
        {"hevc": RESEARCH, "vvc": STANDARD},
        "Temporal motion prediction by 8x8 sub-blocks.",
        needs=(Need("tools.tmvp"),),
        stream_flag=("motion", 3),
        # The sub-block merge list, which holds the affine candidates too.
        cabac_contexts={"SUB_BLOCK_MERGE_FLAG": (138, 154, 155), "SUB_BLOCK_MERGE_IDX": (153,)},
        cu_data=("uint8_t is_merged  # the CU's merge index is into the sub-block list",),
        slice_data=("int merge_count",),
    ),
    Tool(
        "wraparound_mc",
        {"hevc": RESEARCH, "vvc": OPTIONAL},
        "Reference samples beyond one side of the picture come from the other.",
        stream_flag=("motion", 4),
    ),
    Tool(
        "wraparound_mvp",
        {"hevc": RESEARCH, "vvc": RESEARCH},
        "Motion candidates beyond one side of the picture come from the other.",
        needs=(Need("tools.wraparound_mc"),),
        stream_flag=("motion", 5),
    ),
    Tool(
        "depth_partitions",
        _ONLY_3D,
        "Cut a block in two along the base view's depth, each side with its own motion.",
        layers="dependent texture",
        uses_disparity=True,
        reads_depth_when=True,
    ),
    *(
        Tool(name, _ONLY_3D, help, layers="depth")
        for name, help in (
            ("wedgelets", "Predict a depth block as two flat segments, cut by a straight line."),
            ("contours", "Predict a depth block as two flat segments, cut as its texture is."),
            ("segment_dc", "Code one offset for each segment of a depth block, and no transform."),
            ("depth_intra_skip", "Repeat a neighbour's depth over a block, with no residual."),
            ("depth_lookup", "Count a depth block's offsets in the depth values that occur."),
            ("quadtree_limit", "Cut a depth block no finer than its texture, and signal less."),
        )
    ),
    Tool(
        "synthesis_optimisation",
        {"3d-hevc": Role("encoder-only", default=True)},
        "Decide depth by the error that it causes in synthesized views.",
        layers="depth",
        block_level=False,
        signalled=False,
        reads_depth_when=True,
    ),
    *(
        Tool(name, _ONLY_VVC, help)
        for name, help in (
            ("mtt", "The multi-type tree: binary and ternary splits below the quadtree."),
            ("dual_tree", "Separate trees for luma and chroma in intra pictures."),
            ("cclm", "Predict chroma from the block's luma, by a linear model."),
            ("mrl", "Intra prediction from the second or third line of neighbours."),
            ("isp", "Intra sub-partitions: predict and code a block in two or four strips."),
            ("mip", "Matrix-based intra prediction."),
            ("mts", "Multiple transform selection: intra blocks choose DST-7 or DCT-8."),
            ("lfnst", "A second, non-separable transform of an intra block's low frequencies."),
            ("sbt", "Sub-block transform: code half or a quarter of an inter block's residual."),
            ("joint_cbcr", "Code one residual for both chroma components."),
            ("amvr", "Adaptive resolution of motion vector differences."),
            ("mmvd", "Merge with a small motion vector difference."),
            ("smvd", "One vector difference for both lists, mirrored."),
            ("ciip", "Combine a merge prediction with a planar one."),
            ("gpm", "Geometric partitions: two merge predictions, cut by a straight line."),
            ("bcw", "Bi-prediction with unequal weights, chosen by each block."),
            ("bdof", "Refine a bi-prediction by optical flow."),
            ("dmvr", "The decoder refines a merged pair of vectors."),
            ("alf", "The adaptive loop filter."),
            ("lmcs", "Luma mapping with chroma scaling."),
        )
    ),
    Tool(
        "dependent_quantisation",
        _ONLY_VVC,
        "Two quantisers, which the levels' parities switch, searched by a trellis.",
        block_level=False,
    ),
    Tool(
        "prof",
        _ONLY_VVC,
        "Refine an affine prediction by optical flow.",
        needs=(Need("tools.affine"),),
    ),
    Tool(
        "ccalf",
        _ONLY_VVC,
        "The cross-component loop filter, which corrects chroma from luma.",
        needs=(Need("tools.alf"),),
    ),
    Tool("ibc", {"vvc": OPTIONAL}, "Intra block copy: predict from the picture's own samples."),
    Tool(
        "bdpcm",
        {"vvc": OPTIONAL},
        "Code an untransformed intra residual as differences along rows or columns.",
        needs=(Need("tools.transform_skip"),),
    ),
    # A new tool goes here.
)

# The tools whose blocks can be counted and drawn.
BLOCK_TOOLS = tuple(tool.name for tool in TOOLS if tool.block_level)


@cache
def tools_in(codec: str) -> tuple[Tool, ...]:
    """A codec's tools, each with the kind and the default that it has there."""
    return tuple(tool.under(codec) for tool in TOOLS if codec in tool.codecs)


def tools_of_kernels(folder: str) -> list[Tool]:
    """The tools that a folder of kernels knows by number. `hevc` serves `3d-hevc` too."""
    if folder == "vvc":  # its kernels learn of the standard's tools from the headers' flags
        return [tool for tool in tools_in(folder) if tool.kind == "research"]
    return [tool for tool in TOOLS if any(codec.endswith(folder) for codec in tool.codecs)]


def default_in(codec: str, tool: Tool) -> bool | str:
    """A tool's default under a codec. A switch that the codec lacks is off."""
    if codec in tool.codecs:
        return tool.codecs[codec].default
    return tool.default if tool.choices else False
