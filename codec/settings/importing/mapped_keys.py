"""The keys that become settings or parts of a descriptor, with the reference encoders' defaults."""

from viewlab.settings.importing.key_declaration import (
    ALL,
    DEBLOCKING,
    DEPTH,
    HM_HTM,
    HM_VTM,
    HTM,
    INTER,
    SOURCE,
    VIEWS,
    VTM,
    CfgKey,
    Dialects,
    mapped,
)


def _switches(dialects: Dialects, needs: str = "", **keys_of_tools: str) -> list[CfgKey]:
    return [
        key
        for tool, keys in keys_of_tools.items()
        for key in mapped(dialects, keys, f"`tools.{tool}`", needs)
    ]


# A tool is on if its key is. Where it has two keys, it is on if either is.
SWITCH_KEYS = (
    *_switches(ALL, rdoq="RDOQ=1", transform_skip="TransformSkip=0"),
    *_switches(HM_VTM, sao="SAO=1"),
    *_switches(ALL, INTER, tmvp="TMVPMode=1"),
    *_switches(HM_HTM, INTER, amp="AMP=1"),
    *_switches(HM_HTM, sign_hiding="SignHideFlag=1"),
    *_switches(
        HTM,
        VIEWS,
        inter_view_motion="IvMvPredFlag=1",
        residual_prediction="IvResPredFlag=1",
        illumination="IlluCompEnable=1",
    ),
    *_switches(
        HTM,
        DEPTH,
        depth_refinement="DepthRefinementFlag=1",
        synthesis_prediction="ViewSynthesisPredFlag=1",
        depth_partitions="DepthBasedBlkPartFlag=1",
        motion_inheritance="MpiFlag=1",
        wedgelets="IntraWedgeFlag=1",
        contours="IntraContourFlag=1",
        segment_dc="IntraSdcFlag=1 InterSdcFlag=1",
        depth_intra_skip="DepthIntraSkip=1",
        depth_lookup="DLT=1",
        quadtree_limit="QTL=1 QtPredFlag=1",
        synthesis_optimisation="VSO=0",
    ),
    *_switches(
        VTM,
        dual_tree="DualITree=0",
        cclm="LMChroma=1",
        mrl="MRL=0",
        isp="ISP=0",
        mip="MIP=1",
        mts="MTS=0",
        lfnst="LFNST=0",
        joint_cbcr="JointCbCr=0",
        dependent_quantisation="DepQuant=1",
        sign_hiding="SignHideFlag=0",
        alf="ALF=1",
        lmcs="LMCSEnable=0",
        ibc="IBC=0",
    ),
    *_switches(
        VTM,
        INTER,
        sbt="SBT=0",
        affine="Affine=0",
        amvr="IMV=1",
        mmvd="MMVD=1",
        smvd="SMVD=0",
        ciip="CIIP=0",
        gpm="Geo=0",
        bcw="BCW=0",
        bdof="BIO=0",
        dmvr="DMVR=0",
        wraparound_mc="WrapAround=0",
    ),
    *_switches(VTM, "TMVPMode", sbtmvp="SbTMVP=0"),
    *_switches(VTM, "Affine", prof="PROF=0"),
    *_switches(VTM, "ALF", ccalf="CCALF=1"),
    *_switches(VTM, "TransformSkip", bdpcm="BDPCM=0"),
)

_STRUCTURE = (
    *mapped(ALL, "IntraPeriod=-1", "`intra_period`"),
    *mapped(ALL, "DecodingRefreshType=0", "`refresh`"),
    *mapped(ALL, "GOPSize=1 Frame#", "`gop.pictures` and the lists' lengths"),
    *mapped(ALL, "QP=30", "`qp`; in HTM also `multiview.depth_qps`"),
    *mapped(HM_VTM, "IntraQPOffset=0", "`gop.intra_qp_offset`"),
    *mapped(HM_VTM, "LambdaFromQpEnable=0", "The lambda factors, and `gop.scale_lambda_by_qp`"),
    *mapped(ALL, "IQPFactor=-1 LambdaModifierI LambdaModifier#=1", "The lambda factors"),
    *mapped(ALL, "RateControl=0", "`kbps`"),
    *mapped(ALL, "TargetBitrate=0", "`kbps`", "RateControl"),
    *mapped(HM_VTM, "TemporalFilter=0", "`tools.temporal_filter`"),
)

_BLOCKS = (
    *mapped(ALL, "InternalBitDepth=0", "`bit_depth`"),
    *mapped(HM_HTM, "InternalBitDepthC=0", "None; chroma has the bit depth of luma"),
    *mapped(
        ALL,
        "InputBitDepthC=0 MSBExtendedBitDepth=0 MSBExtendedBitDepthC=0",
        "None; all planes are read at `InputBitDepth`",
    ),
    *mapped(ALL, "CbQpOffset=0 CrQpOffset=0", "`cb_qp_offset`, `cr_qp_offset`"),
    *mapped(ALL, "MaxNumMergeCand=5", "`merge_candidates`"),
    *mapped(HM_HTM, "MaxCUWidth=64 MaxCUHeight", "`ctu_size`"),
    *mapped(HM_HTM, "MaxPartitionDepth=4", "None; CUs go down to 8x8"),
    *mapped(HM_HTM, "QuadtreeTULog2MaxSize", "None; transforms go up to 32x32"),
    *mapped(HM_HTM, "QuadtreeTUMaxDepthInter=2 QuadtreeTUMaxDepthIntra=1", "`max_transform_depth`"),
    *mapped(HM_HTM, "MaxCuDQPDepth=0", "`qp_group_size`"),
    *mapped(HM_HTM, "LoopFilterDisable=0", "`tools.deblocking`"),
    *mapped(HTM, "SAO=1", "`tools.sao`"),
    *mapped(VTM, "CTUSize=128", "`ctu_size`"),
    *mapped(VTM, "MaxCuDQPSubdiv=0", "`qp_group_size`"),
    *mapped(
        VTM,
        "MaxMTTHierarchyDepthISliceL=3 MaxMTTHierarchyDepthISliceC=3",
        "`search.vvc.intra_tree_depth`, `tools.mtt`",
    ),
    *mapped(VTM, "MaxMTTHierarchyDepth=3", "`search.vvc.inter_tree_depth`, `tools.mtt`", INTER),
    *mapped(
        VTM,
        """MaxBTLumaISlice MaxBTChromaISlice MaxBTNonISlice MaxTTLumaISlice MaxTTChromaISlice
        MaxTTNonISlice Log2MaxTbSize""",
        "None; VTM's defaults hold, as far as the CTU has room",
    ),
    *mapped(VTM, "MaxNumGeoCand", "None; 5, or all merge candidates if those are fewer", "Geo"),
    *mapped(VTM, "AffineAmvr=0", "`vvc.affine_amvr`", "Affine"),
    *mapped(VTM, "QpInValCb=25,33,43 QpOutValCb=25,32,37", "`vvc.chroma_qp_table`"),
    *mapped(VTM, "CbCrQpOffset=-1", "None; the mean of Cb's and Cr's offsets", "JointCbCr"),
    *mapped(VTM, "DeblockingFilterDisable=0", "`tools.deblocking`"),
    *mapped(VTM, "DeblockingFilterBetaOffset_div2=0", "`vvc.beta_offset`", DEBLOCKING),
    *mapped(
        VTM,
        "DeblockingFilterTcOffset_div2=0 DeblockingFilterOffsetInPPS=1",
        "`vvc.intra_tc_offset`, and with the rows `vvc.tc_offsets`",
        DEBLOCKING,
    ),
    *mapped(HM_HTM, "LoopFilterOffsetInPPS=1", "Whether the rows' offsets count", DEBLOCKING),
    *mapped(
        VTM,
        """DeblockingFilterCbBetaOffset_div2=0 DeblockingFilterCbTcOffset_div2=0
        DeblockingFilterCrBetaOffset_div2=0 DeblockingFilterCrTcOffset_div2=0""",
        "None; chroma has the offsets of luma",
        DEBLOCKING,
    ),
)

_LAYERS = (
    *mapped(
        HTM,
        "NumberOfLayers=1 DepthFlag=0 ViewOrderIndex AuxId=0",
        "`multiview.views`, `multiview.depth`, `multiview.order`",
    ),
    *mapped(HTM, "Profile", "`encoder.codec`"),
    *mapped(
        HTM,
        "FrameI_l# Frame#_l# DirectRefLayers_#",
        "`multiview.structure`, `multiview.dependent_qp_offset`, and the rows' `inter_view_index`",
    ),
)

_SEQUENCE = (
    *mapped(HM_VTM, "InputFile InputPathPrefix", "The descriptor's `texture`", SOURCE),
    *mapped(HTM, "InputFile_#", "The descriptor's `texture` and `depth`", SOURCE),
    *mapped(ALL, "SourceWidth SourceHeight", "The descriptor's `size`", SOURCE),
    *mapped(ALL, "FrameRate", "The descriptor's `fps`", SOURCE),
    *mapped(ALL, "InputBitDepth=8", "The descriptor's `bit_depth`", SOURCE),
    *mapped(
        ALL,
        "FrameSkip=0 TemporalSubsampleRatio=1 FramesToBeEncoded=0",
        "The descriptor's `start`, `step` and `frames`",
        SOURCE,
    ),
    *mapped(
        HTM,
        "CameraParameterFile BaseViewCameraNumbers",
        "The descriptor's `camera_file` and `camera_number`",
        SOURCE,
    ),
)

_SPHERE = (
    *mapped(HM_VTM, "SphereVideo=0", "The descriptor's `projection`"),
    *mapped(HM_VTM, "CodingGeometryType=0 CodingPERP=0", "`sphere.projection`", "SphereVideo"),
    *mapped(HM_VTM, "CodingFaceWidth=0 CodingFaceHeight=0", "`sphere.size`", "SphereVideo"),
    *mapped(HM_VTM, "CodingFPStructure", "None; each projection has one packing", "SphereVideo"),
    *mapped(
        HM_VTM,
        """DynamicViewPortPSNREnable=1 DynamicViewPortList DynamicViewPortWidth=1816
        DynamicViewPortHeight=1816""",
        "The descriptor's `viewports`",
        SOURCE,
    ),
)

MAPPED_KEYS = (*_STRUCTURE, *_BLOCKS, *SWITCH_KEYS, *_LAYERS, *_SEQUENCE, *_SPHERE)

# Other spellings, and the names that earlier releases had.
ALIASES: dict[str, tuple[Dialects, str]] = {
    "ConformanceMode": (ALL, "ConformanceWindowMode"),
    "TransquantBypassEnableFlag": (HM_HTM, "TransquantBypassEnable"),
    "SAOResetEncoderStateAfterIRAP": (HM_HTM, "ResetEncoderStateAfterIRAP"),
    "MaxCUSize": (HM_HTM, "MaxCUWidth"),
    "MinQTISlice": (VTM, "MinQTLumaISlice"),
    "MaxMTTHierarchyDepthI": (VTM, "MaxMTTHierarchyDepthISliceL"),
    "SubPuMvp": (VTM, "SbTMVP"),
    **{
        f"LoopFilter{rest}": (VTM, f"DeblockingFilter{rest}")
        for rest in (
            "Disable",
            "OffsetInPPS",
            *(f"{plane}{of}Offset_div2" for plane in ("", "Cb", "Cr") for of in ("Beta", "Tc")),
        )
    },
}
