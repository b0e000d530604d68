"""Block sizes, deblocking and chroma QPs, in which HEVC's keys and VVC's differ."""

from collections.abc import Sequence

from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.gop_rows import CfgRow
from viewlab.settings.importing.key_declaration import DEBLOCKING, INTER
from viewlab.settings.overlays import Tree
from viewlab.settings.vvc import VvcSettings
from viewlab.support.errors import InputError
from viewlab.support.validation import validate

_OFFSETS = range(-12, 13)
_TREE_DEPTHS = range(4)
_LARGEST_SPLITS = {
    "MaxBTLumaISlice": 32,
    "MaxBTChromaISlice": 64,
    "MaxBTNonISlice": 128,
    "MaxTTLumaISlice": 32,
    "MaxTTChromaISlice": 32,
    "MaxTTNonISlice": 64,
}


def hevc_settings(config: Configuration, rows: Sequence[CfgRow]) -> Tree:
    size = config.within("MaxCUWidth", (16, 32, 64))
    config.expect("MaxCUHeight", size, f"a CTU is {size}x{size}")
    levels = size.bit_length() - 3
    config.expect("MaxPartitionDepth", levels, f"CUs go down to 8x8, which is a depth of {levels}")
    largest = min(size, 32)
    config.expect(
        "QuadtreeTULog2MaxSize",
        largest.bit_length() - 1,
        f"transforms go up to a side of {largest}",
    )
    leading, other = "QuadtreeTUMaxDepthInter", "QuadtreeTUMaxDepthIntra"
    if not config.facts[INTER]:
        leading, other = other, leading
        config.mark(other, "no_effect", f"it needs {INTER}")
    depth = config.within(leading, range(1, 4))
    if config.facts[INTER]:
        config.honour(other)
        config.expect(other, depth, f"intra blocks have the depth of inter blocks, {depth}")
    if _rows_count(config, "LoopFilterOffsetInPPS"):
        for row in rows:
            if any(row.tc_offsets + row.beta_offsets):
                config.decline(row.name, "viewlab's HEVC has no deblocking offsets")
    group_depth = config.within("MaxCuDQPDepth", range(levels))
    return {
        "ctu_size": size,
        "max_transform_depth": depth,
        "merge_candidates": config.within("MaxNumMergeCand", range(1, 6)),
        "qp_group_size": size >> group_depth if group_depth else None,
    }


def vvc_settings(config: Configuration, rows: Sequence[CfgRow]) -> Tree:
    size = config.within("CTUSize", (32, 64, 128))
    for name, side in _LARGEST_SPLITS.items():
        config.expect(name, min(side, size), f"viewlab's limit is {min(side, size)}")
    largest = min(size, 64)
    config.expect(
        "Log2MaxTbSize", largest.bit_length() - 1, f"transforms go up to a side of {largest}"
    )
    candidates = config.within("MaxNumMergeCand", range(1, 7))
    config.expect("MaxNumGeoCand", min(candidates, 5), f"GPM has {min(candidates, 5)} candidates")
    joint = (config.integer("CbQpOffset") + config.integer("CrQpOffset")) // 2
    config.expect("CbCrQpOffset", joint, f"joint residuals have the mean of both offsets, {joint}")
    # Each quadtree split counts as two subdivisions.
    subdivisions = config.within("MaxCuDQPSubdiv", range(0, 2 * size.bit_length() - 7, 2))
    values: Tree = {
        "ctu_size": size,
        "merge_candidates": candidates,
        "qp_group_size": size >> subdivisions // 2 if subdivisions else None,
    }
    if config.has_effect("AffineAmvr") or "AffineAmvr" in config.stated:
        config.honour("AffineAmvr")
        values["vvc.affine_amvr"] = bool(config.integer("AffineAmvr"))
    if config.facts[DEBLOCKING]:
        values |= _deblocking_offsets(config, rows)
    return values | _tree_depths(config) | _chroma_qp_table(config)


def _rows_count(config: Configuration, in_pps: str) -> bool:
    """Whether the rows' deblocking offsets act. They do not if the PPS alone has offsets."""
    if not config.has_effect(in_pps):
        return False
    config.honour(in_pps)
    return not config.integer(in_pps)


def _tree_depths(config: Configuration) -> Tree:
    intra = config.within("MaxMTTHierarchyDepthISliceL", _TREE_DEPTHS)
    chroma = "MaxMTTHierarchyDepthISliceC"
    if config.integer("DualITree"):
        config.honour(chroma)
        config.expect(chroma, intra, f"chroma's tree has the depth of luma's, {intra}")
    else:
        config.mark(chroma, "no_effect", "it needs DualITree")
    if not config.facts[INTER]:
        return {"search.vvc.intra_tree_depth": intra} if intra else {"tools.mtt": False}
    inter = config.within("MaxMTTHierarchyDepth", _TREE_DEPTHS)
    if intra == inter == 0:
        return {"tools.mtt": False}
    values: Tree = {"search.vvc.intra_tree_depth": intra}
    if inter != _TREE_DEPTHS[-1]:
        config.note(
            "The condition names the preset handmade, since any other would replace "
            "MaxMTTHierarchyDepth with a depth of its own."
        )
        values |= {"preset": "handmade", "search.vvc.inter_tree_depth": inter}
    return values


def _deblocking_offsets(config: Configuration, rows: Sequence[CfgRow]) -> Tree:
    offsets = {}
    for kind in ("Beta", "Tc"):
        offsets[kind] = luma = config.within(f"DeblockingFilter{kind}Offset_div2", _OFFSETS)
        for plane in ("Cb", "Cr"):
            name = f"DeblockingFilter{plane}{kind}Offset_div2"
            config.expect(name, luma, "chroma has the deblocking offsets of luma")
    by_layer: dict[int, int] = {}
    for row in rows if _rows_count(config, "DeblockingFilterOffsetInPPS") else ():
        own = offsets["Tc"] + row.tc_offsets[0]
        clipped = min(max(own, _OFFSETS[0]), _OFFSETS[-1])
        if by_layer.setdefault(row.temporal_id, clipped) != own or len(set(row.tc_offsets)) > 1:
            config.decline(row.name, "a temporal layer has one tc offset, that of its first row")
        if any(row.beta_offsets):
            config.decline(row.name, "all pictures have one beta offset")
    layers = range(max(by_layer, default=0) + 1)
    return {
        "vvc.beta_offset": offsets["Beta"],
        "vvc.intra_tc_offset": offsets["Tc"],
        "vvc.tc_offsets": [by_layer.get(layer, offsets["Tc"]) for layer in layers],
    }


def _chroma_qp_table(config: Configuration) -> Tree:
    names = "QpInValCb", "QpOutValCb"
    luma, chroma = map(config.integers, names)
    if len(luma) != len(chroma):
        line = config.stated.get(names[1]) or config.stated[names[0]]
        raise line.fault(f"{names[0]} has {len(luma)} QPs, but {names[1]} has {len(chroma)}")
    points = list(zip(luma, chroma, strict=True))
    if len(points) == 1:  # the slope is 1 on both sides of it
        points.append((luma[0] + 1, chroma[0] + 1))
    config.honour(*names)
    try:
        validate(VvcSettings, {"chroma_qp_table": points}, "viewlab keeps its own table")
    except InputError as error:
        for name in names:
            config.decline(name, str(error))
        return {}
    return {"vvc.chroma_qp_table": points}
