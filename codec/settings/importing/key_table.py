"""All known keys of the reference encoders, and which encoder a set of keys speaks to."""

from collections.abc import Iterable
from functools import cache

from viewlab.settings.importing.fixed_keys import FIXED_KEYS
from viewlab.settings.importing.key_declaration import (
    ALL,
    HM,
    HM_HTM,
    HM_VTM,
    HTM,
    VTM,
    CfgKey,
    Dialect,
    passive,
)
from viewlab.settings.importing.mapped_keys import ALIASES, MAPPED_KEYS
from viewlab.support.validation import nearest

_SEARCH_KEYS = (
    *passive(
        "search",
        ALL,
        """FastSearch SearchRange BipredSearchRange MinSearchWindow ASR HadamardME FEN FDM ECU ESD
        RestrictMESampling ClipForBiPredMEEnabled FastMEAssumingSmootherMVEnabled FastDeltaQP
        RDOQTS SelectiveRDOQ RDpenalty TransformSkipFast ReconBasedCrossCPredictionEstimate
        TestSAODisableAtPictureLevel SaoEncodingRate SaoEncodingRateChroma MaxNumOffsetsPerPic
        SAOLcuBoundary FastUDIUseMPMEnabled FastMEForGenBLowDelayEnabled
        UseBLambdaForNonKeyLowDelayPictures""",
    ),
    *passive("search", HM_HTM, "CFM ResetEncoderStateAfterIRAP"),
    *passive(
        "search",
        HTM,
        """DispSearchRangeRestriction VerticalDispSearchRange IlluCompLowLatencyEnc VSOConfig
        VSOMode VSOLSTable VSOEarlySkip VSOWeight VSDWeight DWeight WVSO UseEstimatedVSD
        LambdaScaleVSO ForceLambdaScaleVSO AllowNegDist""",
    ),
    *passive(
        "search",
        VTM,
        """MaxCUWidth MaxCUHeight MaxCUSize LCTUFast FastMrg PBIntraFast AMaxBT E0023FastEnc
        ContentBasedFastQtbt TTFastSkip TTFastSkipThr FastLocalDualTreeMode SplitPredictAdaptMode
        DisableFastTTfromBT EnablePartitionConstraintsOverride FastLFNST FastMIP ISPFast ChromaTS
        MTSIntraMaxCand MTSInterMaxCand SBTFast64WidthTh IMV4PelFast BcwFast HashME MmvdDisNum
        AffineAmvrEncOpt AffineAmvp IBCLocalSearchRange* IBCHashSearch* IBCFastMethod EncDbOpt
        LMCSUpdateCtrl LMCSAdpOption LMCSInitialCW IntraCMD isSDR SaoTrueOrg SAOGreedyEnc AlfTrueOrg
        UseNonLinearAlf* MaxNumAlfAlternativesChroma MaxNumALFAPS ALFAllowPredefinedFilters
        ALFStrength* CCALFStrength* CCALFQpTh ConstantJointCbCrSignFlag AvoidIntraInDepLayers
        SIMD""",
    ),
)

# With what a stream declares about itself, which viewlab derives from what it codes.
_REPORTING_KEYS = (
    *passive(
        "reporting",
        ALL,
        """BitstreamFile OutputBitDepth OutputBitDepthC OutputInternalColourSpace
        SNRInternalColourSpace ClipOutputVideoToRec709Range MSEBasedSequencePSNR Print* Summary*
        WarnUnknowParameter SEIDecodedPictureHash CabacZeroWordPaddingEnabled Level Tier
        MaxBitDepthConstraint MaxChromaFormatConstraint ProgressiveSource
        InterlacedSource""",
    ),
    *passive(
        "reporting",
        HM_HTM,
        """NonPackedSource FrameOnly IntraConstraintFlag OnePictureOnlyConstraintFlag
        LowerBitRateConstraintFlag""",
    ),
    *passive("reporting", HM, "xPSNR*"),
    *passive(
        "reporting",
        HM_VTM,
        """ReconFile Profile SphFile WSPSNR E2EWSPSNR SPSNR_* CODEC_SPSNR_NN CPP_PSNR CF_*
        ViewPortPSNREnable ViewPortList ViewPortWidth ViewPortHeight""",
    ),
    *passive(
        "reporting",
        HTM,
        """ReconFile_# Depth420OutputFlag OutputVpsInfo ScalabilityMask DimensionIdLen ViewId
        LayerIdInNuh SplittingFlag VpsNumLayerSets LayerIdsIn* NumAddLayerSets
        HighestLayerIdxPlus1_# DefaultTargetOutputLayerIdc OutputLayerSetIdx AltOutputLayerFlag
        ProfileTierLevelIdx_# InblFlag DependencyTypes_#""",
    ),
    *passive(
        "reporting",
        VTM,
        """Verbosity WPSNR CalculateHdrMetrics WhitePointDeltaE# MaxSampleValue InputSampleRange
        InputColorPrimaries EnableTFunctionLUT ChromaLocation ChromaUpsampleFilter CropOffset*
        UpscaledOutput SubpicDecodedPictureHash Debug* DecodeBitstream* ForceDecodeBitstream1
        SwitchPOC SwitchDQP FastForwardToPOC StopAfterFFtoPOC SubProfile MultiLayerEnabledFlag
        GciPresentFlag *ConstraintIdc AllRapPicturesFlag EnablePictureHeaderInSliceHeader
        SliceLevel* IDRRefParamList EntryPointsPresent RPR VirtualBoundariesPresentInSPSFlag
        SliceCuChromaQpOffsetEnabled UseIdentityTableForNon420Chroma SamePicTimingInAllOLS
        MaxSublayers MaxTemporalLayer DefaultPtlDpbHrdMaxTidFlag AllIndependentLayersFlag
        EachLayerIsAnOlsFlag Ols* NumOutputLayerSets NumPTLsInVPS TargetOutputLayerSet
        *ConstraintFlag""",
    ),
)

KEYS = (*MAPPED_KEYS, *FIXED_KEYS, *_SEARCH_KEYS, *_REPORTING_KEYS)


def own_name(dialect: Dialect, name: str) -> str:
    """The name under which the table has a key."""
    dialects, other = ALIASES.get(name, ((), name))
    return other if dialect in dialects else name


def key_named(dialect: Dialect, name: str) -> CfgKey | None:
    """A key of that very name, or else the first family that takes it."""
    exact, families = _keys_of(dialect)
    name = own_name(dialect, name)
    return exact.get(name) or next((key for key in families if key.matches(name)), None)


def likeliest_dialect(names: Iterable[str]) -> Dialect:
    """The encoder that knows most of these keys. HM, of which the others grew, wins a tie."""
    distinct = set(names)
    return max(ALL, key=lambda dialect: sum(bool(key_named(dialect, of)) for of in distinct))


def why_unknown(dialect: Dialect, name: str) -> str:
    if others := [other.upper() for other in ALL if key_named(other, name)]:
        return f"a key of {' and '.join(others)}, not of {dialect.upper()}"
    match = nearest(name, _keys_of(dialect)[0])
    return "unknown key" + f"; did you mean {match}?" * bool(match)


@cache
def _keys_of(dialect: Dialect) -> tuple[dict[str, CfgKey], list[CfgKey]]:
    own = [key for key in KEYS if dialect in key.dialects]
    exact = {key.name: key for key in own if not key.is_family}
    return exact, [key for key in own if key.is_family]
