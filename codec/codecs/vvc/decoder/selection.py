"""Which layer and sub-layers of a stream are decoded (8.1.1)."""

from viewlab.codecs.common.coder import read_rbsp
from viewlab.codecs.vvc.syntax.nal import MAX_SUB_LAYERS, RANDOM_ACCESS_TYPES, NalType, NalUnit
from viewlab.codecs.vvc.syntax.parameter_sets import ParameterSets
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.stream_units import OperatingPointInfo, code_operating_point
from viewlab.support.errors import StreamError
from viewlab.video.layer_names import BASE_LAYER

# The units that belong to the stream, whatever layer their header names.
OF_ALL_LAYERS = frozenset(
    {NalType.OPI, NalType.DCI, NalType.VPS, NalType.ACCESS_UNIT_DELIMITER, NalType.END_OF_BITSTREAM}
)


class OperatingPointFilter:
    """Passes all of a stream, or what its latest OPI asks for, and refuses a second layer."""

    def __init__(self, parameter_sets: ParameterSets) -> None:
        self.highest_temporal_id = MAX_SUB_LAYERS - 1
        self._parameter_sets = parameter_sets
        self._layer_set_index: int | None = None
        self._layer_set: set[int] | None = None
        self._layer_id: int | None = None  # of the latest picture
        self._may_have_layers = False  # by that picture's SPS

    def add_operating_point(self, unit: NalUnit) -> None:
        info = read_rbsp(code_operating_point, OperatingPointInfo(), unit.rbsp)
        self.highest_temporal_id = info.highest_temporal_id
        self._layer_set_index = info.opi_ols_idx if info.opi_ols_info_present_flag else None
        self.look_up_layers()

    def look_up_layers(self) -> None:
        """Call it after each VPS."""
        index = self._layer_set_index
        self._layer_set = None if index is None else self._parameter_sets.output_layer_set(index)

    def add_picture(self, layer_id: int, sps: Sps) -> None:
        self._layer_id, self._may_have_layers = layer_id, sps.sps_video_parameter_set_id > 0

    def passes(self, unit: NalUnit) -> bool:
        if unit.nal_unit_type in OF_ALL_LAYERS:
            return True
        is_in_set = self._layer_set is None or unit.nuh_layer_id in self._layer_set
        return is_in_set and unit.temporal_id <= self.highest_temporal_id

    def changes_layer(self, unit: NalUnit) -> bool:
        """Whether a slice opens a sequence in another layer, as in streams that were joined."""
        if self._layer_id in (None, unit.nuh_layer_id):
            return False
        if self._may_have_layers or unit.nal_unit_type not in RANDOM_ACCESS_TYPES:
            raise StreamError(
                f"further layers are not supported, and layer {unit.nuh_layer_id} joins layer "
                f"{self._layer_id}; `viewlab extract --layers {BASE_LAYER}` keeps the first"
            )
        return True
