"""Configuration files written for these tests. HM 16.26, HTM 16.2 and VTM 16.0 accept them."""

from pathlib import Path

import viewlab
from viewlab.settings.resolve import resolve_settings

_HEVC_BLOCKS = """\
QuadtreeTULog2MaxSize : 5
QuadtreeTUMaxDepthInter : 3
QuadtreeTUMaxDepthIntra : 3
TransformSkip : 1
InternalBitDepth : 8
"""

HM_BASE = f"Profile : main\n{_HEVC_BLOCKS}"

# Groups of four, in which the second row's set is predicted and the third has a longer list.
HM_GROUPS = f"""{HM_BASE}\
IntraPeriod : 8
DecodingRefreshType : 1
GOPSize : 4
QP : 29
IntraQPOffset : -2
Frame1: B 4 0  0.0 0.0  0 0 0.5  0 0 0 2 2 -4 -8     0
Frame2: B 2 2 -4.0 0.17 0 0 0.4  0 0 1 2 3 -2 -6 2   1 2 3 1 1 1
Frame3: B 1 5 -6.0 0.25 0 0 0.7  0 0 2 3 3 -1 1 3    0
Frame4: B 3 4 -6.0 0.25 0 0 0.7  0 0 2 1 3 -1 -3 1   2 -2
"""

VTM_GROUPS = """\
Profile : auto
InternalBitDepth : 10
IntraPeriod : 8
DecodingRefreshType : 1
GOPSize : 4
QP : 37
IntraQPOffset : -4
LambdaFromQpEnable : 1
CTUSize : 64
MaxBTNonISlice : 64
DeblockingFilterOffsetInPPS : 0
DeblockingFilterTcOffset_div2 : -2
Frame1: B 4 -1  0.0 0.0 0 0 1.0 0 0 0 0 0 0 0 2 2 4 8   2 2 4 8
Frame2: B 2  1 -5.0 0.2 0 0 1.0 1 0 1 0 1 0 1 2 2 2 6   2 2 -2 2
Frame3: B 1  4 -7.0 0.2 0 0 1.0 3 0 3 0 3 0 2 2 2 1 -1  2 2 -1 -3
Frame4: B 3  3 -7.0 0.2 0 0 1.0 3 0 3 0 3 0 2 1 2 1 3   1 1 -1
"""

_HTM_LAYERS = f"""{_HEVC_BLOCKS}\
NumberOfLayers : 4
ScalabilityMask : 3
DimensionIdLen : 1 2
ViewOrderIndex : 0 0 1 1
DepthFlag : 0 1 0 1
ViewId : 1 0
VpsNumLayerSets : 2
LayerIdsInSet_1 : 0 1 2 3
Profile : main main 3d-main
Level : none none none
Tier : main main main
InblFlag : 0 0 0
ProfileTierLevelIdx_0 : 1
ProfileTierLevelIdx_1 : 1 2 2 2
DirectRefLayers_1 : 0
DirectRefLayers_2 : 0 1
DirectRefLayers_3 : 1 2
DependencyTypes_1 : 6
DependencyTypes_2 : 2 0
DependencyTypes_3 : 2 6
LoopFilterDisable : 0 1
SAO : 1 0
DecodingRefreshType : 1
"""


def low_delay(dialect):
    """The table of a shipped condition, in an encoder's columns."""
    rows = resolve_settings("low-delay").gop.pictures
    text = "GOPSize : 8\nIntraQPOffset : -1\nLambdaFromQpEnable : 1\n"
    for row in rows:
        past = " ".join(str(-distance) for distance in row.references)
        lists = f"0 0 0 0 0 0 0 4 4 {past} 4 4 {past}"
        kept = f"0 0 0 4 4 {' '.join(map(str, row.references))} 0"
        start = f"B {row.position} {row.qp_offset} {row.qp_intercept} {row.qp_slope} 0 0 1.0"
        text += f"Frame{row.position}: {start} {lists if dialect == 'vtm' else kept}\n"
    if dialect == "hm":
        return HM_BASE + text
    tools = "DualITree MRL ISP MTS JointCbCr LMCSEnable SBT Affine CIIP Geo BCW SbTMVP PROF"
    text += "".join(f"{name} : 1\n" for name in ["TransformSkip", *tools.split()])
    for offset in ("Beta", "Tc", "CbBeta", "CbTc", "CrBeta", "CrTc"):
        text += f"DeblockingFilter{offset}Offset_div2 : -3\n"
    return (
        f"{text}Profile : auto\nInternalBitDepth : 10\nMIP : 0\nMaxNumMergeCand : 6\n"
        "QpInValCb : 17 22 34 42\nQpOutValCb : 17 23 35 39\n"
    )


def two_views_with_depth(rows, dependent_offset, intra_period):
    """A row is a position, QP offset, factor, list length, set and inter-view place."""
    text = f"{_HTM_LAYERS}IntraPeriod : {intra_period}\nGOPSize : {len(rows)}\n"
    for layer in range(4):
        suffix, is_dependent = f"_l{layer}" * bool(layer), layer > 1
        offset = dependent_offset * is_dependent
        if layer:
            lists = "1 0 0 1 0 0 -1" if is_dependent else "0 0 0 0"
            start = f"{'IP'[is_dependent]} 0 {offset} 0 0 {rows[0][2]}"
            text += f"FrameI{suffix}: {start} 0 0 0 {lists} 1\n"
        for turn, (position, qp, factor, length, kept, place) in enumerate(rows, 1):
            start = f"B {position} {qp + offset} 0 0 {factor} 0 0 0 {length + is_dependent}"
            views = f"1 0 {place} -1" if is_dependent else "0"
            listed = " ".join(map(str, (len(kept), *kept)))
            text += f"Frame{turn}{suffix}: {start} {listed} 0 {views} {int(bool(layer))}\n"
    return text


HTM_GROUPS = "QP : 31 37\n" + two_views_with_depth(
    [(2, 1, 0.45, 2, (-2, -4), 1), (1, 3, 0.6, 1, (-1, -3, 1), 0)], 2, intra_period=8
)


def jct3v_structure():
    table = resolve_settings("jct3v").gop
    rows = [
        (of.position, of.qp_offset, of.lambda_factor, length, of.references, of.inter_view_index)
        for of in table.pictures
        for length in [of.active_references or table.active_references]
    ]
    views = "[cx0 B(cc1) I(s0.5)][cx1 B(oo0) I(s0.5)]"
    return two_views_with_depth(rows, 3, intra_period=24) + f"VSO : 1\nVSOConfig : {views}\n"


def imported(*texts, **options):
    """Imports the texts as 1.cfg, 2.cfg and so on, into lab.yaml in the current folder."""
    paths = [Path(f"{number}.cfg") for number in range(1, len(texts) + 1)]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return viewlab.import_config(paths, "lab.yaml", **options)


def settings_of(*texts, **options):
    return resolve_settings(imported(*texts, **options).condition)


def declined(*texts):
    """The reason for each key that was not honoured."""
    return {key.key: key.reason for key in imported(*texts).not_honoured}
