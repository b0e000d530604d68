"""The keys for which viewlab has no setting, with the values that say what it does."""

from viewlab.settings.importing.key_declaration import (
    ALL,
    DEBLOCKING,
    DEPTH,
    GENERALISED_CUBE,
    HM,
    HM_HTM,
    HM_VTM,
    HTM,
    INTER,
    VIEWS,
    VTM,
    fixed,
)

_PADDING = "viewlab pads and crops by itself"
_FIELDS = "viewlab codes frames"

_FORMAT = (
    *fixed(
        ALL,
        "InputChromaFormat=420",
        "viewlab converts to 4:2:0, and takes a raw file's chroma format from its name",
    ),
    *fixed(ALL, "ChromaFormatIDC=0|420", "viewlab codes 4:2:0"),
    *fixed(
        ALL,
        "InputColourSpaceConvert=UNCHANGED ClipInputVideoToRec709Range=0",
        "viewlab takes a raw file's planes as Y, Cb and Cr, as they are",
    ),
    *fixed(VTM, "PYUV=0", "viewlab reads no packed samples"),
    *fixed(
        ALL,
        """ConformanceWindowMode=0|1 HorizontalPadding=0 VerticalPadding=0 ConfWinLeft=0
        ConfWinRight=0 ConfWinTop=0 ConfWinBottom=0""",
        _PADDING,
    ),
    *fixed(HM_HTM, "ConfLeft=0 ConfRight=0 ConfTop=0 ConfBottom=0", _PADDING),
    *fixed(ALL, "FieldCoding=0", _FIELDS),
    *fixed(
        ALL,
        "TopFieldFirst EfficientFieldIRAPEnabled HarmonizeGopFirstFieldCoupleEnabled",
        _FIELDS,
        "FieldCoding",
    ),
)

_EXTENSIONS = "viewlab has none of the range extensions' tools"
_SLICES = "viewlab codes a picture as one slice"
_TILES = "viewlab codes no tiles"
_PARTS = "viewlab codes no tiles, slices or subpictures"
_LOSSLESS = "viewlab has no lossless mode"
_PCM = "viewlab codes no PCM blocks"
_SCALING = "viewlab has no scaling lists"
_WEIGHTS = "viewlab has no weighted prediction"

_STANDARD = (
    *fixed(
        ALL,
        """ExtendedPrecision=0 HighPrecisionPredictionWeighting=0 ResidualRotation=0
        SingleSignificanceMapContext=0 GolombRiceParameterAdaptation=0 AlignCABACBeforeBypass=0
        IntraReferenceSmoothing=1""",
        _EXTENSIONS,
    ),
    *fixed(
        HM_HTM,
        """CrossComponentPrediction=0 ImplicitResidualDPCM=0 ExplicitResidualDPCM=0
        SaoLumaOffsetBitShift=0 SaoChromaOffsetBitShift=0 MaxCUChromaQpAdjustmentDepth=-1
        TransformSkipLog2MaxSize=2""",
        _EXTENSIONS,
    ),
    *fixed(VTM, "TSRCRicePresent=0 ReverseLastSigCoeff=0 ExtendedRiceRRC=0", _EXTENSIONS),
    *fixed(HM_HTM, "SliceMode=0 SliceSegmentMode=0", _SLICES),
    *fixed(HM_HTM, "SliceArgument LFCrossSliceBoundaryFlag", _SLICES, "SliceMode"),
    *fixed(HM_HTM, "SliceSegmentArgument", _SLICES, "SliceSegmentMode"),
    *fixed(HM_HTM, "NumTileColumnsMinus1=0 NumTileRowsMinus1=0", _TILES),
    *fixed(
        HM_HTM,
        """TileUniformSpacing UniformSpacingIdc TileColumnWidthArray ColumnWidthArray
        TileRowHeightArray RowHeightArray LFCrossTileBoundaryFlag""",
        _TILES,
        "NumTileColumnsMinus1 or NumTileRowsMinus1",
    ),
    *fixed(VTM, "EnablePicPartitioning=0 SubPicInfoPresentFlag=0 MCTSEncConstraint=0", _PARTS),
    *fixed(
        VTM,
        """TileColumnWidthArray TileRowHeightArray RasterScanSlices RasterSliceSizes RectSlice*
        SingleSlicePerSubpic DisableLoopFilterAcross*""",
        _PARTS,
        "EnablePicPartitioning",
    ),
    *fixed(
        VTM, "NumSubPics SubPic* LoopFilterAcrossSubpicEnabledFlag", _PARTS, "SubPicInfoPresentFlag"
    ),
    *fixed(ALL, "WaveFrontSynchro=0", "viewlab's streams have no wavefronts"),
    *fixed(ALL, "CostMode=lossy", _LOSSLESS),
    *fixed(HM_HTM, "TransquantBypassEnable=0 CUTransquantBypassFlagForce=0", _LOSSLESS),
    *fixed(VTM, "MixedLossyLossless=0 SliceLosslessArray TSRCdisableLL=1", _LOSSLESS),
    *fixed(HM_HTM, "PCMEnabledFlag=0", _PCM),
    *fixed(HM_HTM, "PCM*", _PCM, "PCMEnabledFlag"),
    *fixed(ALL, "ScalingList=0", _SCALING),
    *fixed(ALL, "ScalingListFile", _SCALING, "ScalingList"),
    *fixed(VTM, "DisableScalingMatrix* ScalingMatrix*", _SCALING, "ScalingList"),
    *fixed(ALL, "WeightedPredP=0 WeightedPredB=0", _WEIGHTS, INTER),
    *fixed(ALL, "WeightedPredMethod", _WEIGHTS, "WeightedPredP or WeightedPredB"),
    *fixed(ALL, "Log2ParallelMergeLevel=2", "viewlab has no merge estimation regions", INTER),
    *fixed(ALL, "DisableIntraInInter=0", "any picture may have intra blocks", INTER),
    *fixed(
        HM_HTM,
        "ConstrainedIntraPred=0 StrongIntraSmoothing=1",
        "intra prediction is unconstrained, with strong smoothing",
    ),
    *fixed(HM_HTM, "QuadtreeTULog2MinSize=2", "transforms go down to 4x4"),
    *fixed(
        HM_HTM,
        "LoopFilterBetaOffset_div2=0 LoopFilterTcOffset_div2=0",
        "viewlab's HEVC has no deblocking offsets",
        DEBLOCKING,
    ),
    *fixed(ALL, "DeblockingFilterMetric=0", "deblocking does not adapt to the picture", DEBLOCKING),
)

_VVC = (
    *fixed(
        VTM,
        "Log2MinCuSize=2 MinQTLumaISlice=8 MinQTChromaISliceInChromaSamples=4 MinQTNonISlice=8",
        "CUs go down to a side of 4, and quadtree leaves to 8x8 luma samples",
    ),
    *fixed(VTM, "TransformSkipLog2MaxSize=5", "transform skip goes up to 32x32", "TransformSkip"),
    *fixed(VTM, "MTSImplicit=0", "viewlab has only explicit MTS, in intra blocks"),
    *fixed(
        VTM,
        "AffineType=1 MaxNumAffineMergeCand=5",
        "affine motion has both models, and five merge candidates",
        "Affine",
    ),
    *fixed(VTM, "MaxNumIBCMergeCand=6", "block copy has six merge candidates", "IBC"),
    *fixed(VTM, "AllowDisFracMMVD=0", "MMVD keeps its fractional steps in every picture", "MMVD"),
    *fixed(
        VTM,
        "LMCSSignalType=0 LMCSOffset=0",
        "viewlab maps luma as for SDR, and adds no offset to the chroma scale",
        "LMCSEnable",
    ),
    *fixed(
        VTM,
        "PLT=0 ColorTransform=0 LADF=0 CompositeLTReference=0",
        "viewlab's encoder lacks this tool",
    ),
    *fixed(VTM, "Ladf*", "viewlab's encoder lacks this tool", "LADF"),
    *fixed(
        VTM,
        "HorCollocatedChroma=1 VerCollocatedChroma=0",
        "chroma lies on luma's columns, and between its rows",
    ),
    *fixed(VTM, "WrapAroundOffset=0", "the offset is the width without padding", "WrapAround"),
    *fixed(
        VTM,
        "NumVerVirtualBoundaries=0 NumHorVirtualBoundaries=0 VirtualBoundariesPos*",
        "a virtual boundary lies only at a cubemap's seam",
    ),
    *fixed(
        VTM,
        "SameCQPTablesForAllChroma=1 QpInValCr QpOutValCr QpInValCbCr QpOutValCbCr",
        "Cb's table of QPs serves all chroma",
    ),
    *fixed(
        VTM,
        "GdrEnabled=0 DRAPPeriod=0 EDRAPPeriod=0",
        "only IDR and CRA pictures give random access",
    ),
    *fixed(VTM, "Gdr*", "only IDR and CRA pictures give random access", "GdrEnabled"),
    *fixed(
        VTM,
        "ScalingRatioHor=1 ScalingRatioVer=1 SwitchPocPeriod=0 FractionNumFrames=1",
        "viewlab codes all pictures, and at one size",
    ),
    *fixed(
        VTM,
        """MaxLayers=1 LayerId#=0 NumRefLayers#=0 RefLayerIdx# AllowablePredDirection
        MaxTidILRefPicsPlusOneLayerId#""",
        "viewlab's VVC has one layer",
    ),
)

_ONE_QP = "a picture has the QP of its row; tools.adaptive_qp is viewlab's way to vary it"
_CHROMA_QP = "chroma has one QP offset for the whole stream"

_QUANTISATION = (
    *fixed(
        ALL,
        "AdaptiveQP=0 MaxDeltaQP=0 DeltaQpRD=0 dQPFile RecalculateQPAccordingToLambda=0",
        _ONE_QP,
    ),
    *fixed(ALL, "MaxQPAdaptationRange", _ONE_QP, "AdaptiveQP"),
    *fixed(HM_HTM, "AdaptiveQpSelection=0", _ONE_QP),
    *fixed(
        HM_VTM,
        "BIM=0 QPIncrementFrame LumaLevelToDeltaQPMode=0 SmoothQPReductionEnable=0",
        _ONE_QP,
    ),
    *fixed(HM_VTM, "LumaLevelToDeltaQP*", _ONE_QP, "LumaLevelToDeltaQPMode"),
    *fixed(HM_VTM, "SmoothQPReduction*", _ONE_QP, "SmoothQPReductionEnable"),
    *fixed(VTM, "PerceptQPA=0", _ONE_QP),
    *fixed(ALL, "SliceChromaQPOffsetPeriodicity=0", _CHROMA_QP),
    *fixed(
        ALL,
        "SliceCbQpOffsetIntraOrPeriodic=0 SliceCrQpOffsetIntraOrPeriodic=0",
        _CHROMA_QP,
        "SliceChromaQPOffsetPeriodicity",
    ),
    *fixed(HM_VTM, "WCGPPSEnable=0", _CHROMA_QP),
    *fixed(HM_VTM, "WCGPPS*", _CHROMA_QP, "WCGPPSEnable"),
    *fixed(VTM, "*QpOffsetDualTree=0 *QpOffsetList MaxCuChromaQpOffsetSubdiv=0", _CHROMA_QP),
    *fixed(
        ALL,
        """KeepHierarchicalBit LCULevelRateControl RCLCUSeparateModel InitialQP=0 RCForceIntraQP=0
        RCCpbSaturation=0 RCCpbSize RCInitialCpbFullness""",
        "viewlab meets a target rate by its own method",
        "RateControl",
    ),
    *fixed(
        HM_VTM,
        "TemporalFilter* FirstValidFrame LastValidFrame",
        "viewlab's pre-filter has its own reach and strengths",
        "TemporalFilter",
    ),
)

_NO_VUI = "viewlab's VUI has only the frame rate"
_NO_SEI = "viewlab writes no such message"
_SETS = "every intra picture repeats the parameter sets"

_MESSAGES = (
    *fixed(HM, "ReWriteParamSetsFlag=1", _SETS),
    *fixed(VTM, "ReWriteParamSets=1/0", _SETS),
    *fixed(ALL, "VuiParametersPresent=0", _NO_VUI),
    *fixed(
        ALL,
        """AspectRatio* Sar* Overscan* VideoFullRange ColourDescriptionPresent ColourPrimaries
        TransferCharacteristics MatrixCoefficients ChromaLocInfoPresent ChromaSampleLocType*""",
        _NO_VUI,
        "VuiParametersPresent",
    ),
    *fixed(
        HM_HTM,
        """VideoSignalTypePresent VideoFormat NeutralChromaIndication DefaultDisplayWindowFlag
        DefDispWin* FrameFieldInfoPresentFlag PocProportionalToTimingFlag NumTicksPocDiffOneMinus1
        BitstreamRestriction TilesFixedStructure MotionVectorsOverPicBoundaries MaxBytesPerPicDenom
        MaxBitsPerMinCuDenom Log2MaxMvLength*""",
        _NO_VUI,
        "VuiParametersPresent",
    ),
    *fixed(HTM, "VpsVuiPresentFlag=0", _NO_VUI),
    *fixed(
        HTM,
        """CrossLayer* AllLayersIdrAlignedFlag BitRatePresent* PicRatePresent* AvgBitRate MaxBitRate
        ConstantPicRateIdc AvgPicRate Tiles*InUseFlag LoopFilterNotAcrossTilesFlag Wpp*InUseFlag
        TileBoundariesAlignedFlag IlpRestrictedRefLayersFlag MinSpatialSegmentOffsetPlus1
        CtuBasedOffsetEnabledFlag MinHorizontalCtuOffsetPlus1 SingleLayerForNonIrapFlag
        HigherLayerIrapSkipFlag""",
        _NO_VUI,
        "VpsVuiPresentFlag",
    ),
    *fixed(ALL, "AccessUnitDelimiter=0 SEI*=0", _NO_SEI),
    *fixed(HM_VTM, "m_ccvSEI*", _NO_SEI),
    *fixed(HTM, "SeiCfgFileName_#", _NO_SEI),
    *fixed(
        VTM,
        """HrdParametersPresent=0 EnableDecodingCapabilityInformation=0
        EnableOperatingPointInformation=0""",
        _NO_SEI,
    ),
)

_LAYERS = (
    *fixed(HTM, "TargetEncLayerIdList", "viewlab codes all layers"),
    *fixed(
        HTM,
        "IvMvScalingFlag=1 Log2SubPbSizeMinus3=0",
        "inter-view vectors are scaled, and sub-blocks are 8x8",
        VIEWS,
    ),
    *fixed(
        HTM,
        "Log2MpiSubPbSizeMinus3=0 CodedCamParsPrecision=5",
        "sub-blocks are 8x8, and cameras are sent at precision 5",
        DEPTH,
    ),
)

# The mapping of a face of the generalised cubemap.
_SIDE, _POLE = "0.28,0,0.4,1", "0.28,0,0.28,0"

_SPHERE = (
    *fixed(
        HM_VTM,
        """InputGeometryType=0 SourceFPStructure=1,1,0,0 InputPERP=0 InputGeometryHemiFlag=0
        SourceCompactFPStructure=0 InputGCMP* Fisheye*""",
        "a 360-degree source is plain ERP",
        "SphereVideo",
    ),
    *fixed(
        HM_VTM,
        """SVideoRotation=0,0,0 InterpolationMethodY=5|0 InterpolationMethodC=4|0
        InternalChromaFormat=420|0 CodingChromaSampleLocType=0 FaceSizeAlignment=4
        CodingGeometryHemiFlag=0 CodingCompactFPStructure=0 CodingPCMP=0 ViewPortSettings""",
        "viewlab converts the whole sphere, unturned, in 4:2:0 and with Lanczos filters",
        "SphereVideo",
    ),
    *fixed(
        HM_VTM,
        f"""CodingGCMPMappingType=2/0 CodingGCMPPaddingFlag=1/0 CodingGCMPPaddingType=2/1
        CodingGCMPPaddingExteriorFlag=1/0 CodingGCMPPaddingSize=8/0 CodingGCMP*
        CodingGCMPSettings={_SIDE},{_SIDE},{_SIDE},{_POLE},{_SIDE},{_POLE}""",
        "gcmp has the mapping and the guard bands of JVET's tests",
        GENERALISED_CUBE,
    ),
)

FIXED_KEYS = (*_FORMAT, *_STANDARD, *_VVC, *_QUANTISATION, *_MESSAGES, *_LAYERS, *_SPHERE)
