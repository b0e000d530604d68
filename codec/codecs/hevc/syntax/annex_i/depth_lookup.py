"""The PPS's 3D extension: the depth values that occur in each depth layer (I.7.3.2.3.7)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Self

from viewlab.codecs.common.coder import Coder, Fields, Writer, check_range
from viewlab.support.errors import StreamError

_DEPTH_BITS = 8
_LEVELS = 1 << _DEPTH_BITS


@dataclass(slots=True)
class LookupTable:
    """One layer's table as it is coded. A predicted one lists where it differs from the first."""

    dlt_pred_flag: bool = False
    dlt_val_flags_present_flag: bool = False
    listed: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Pps3dExtension:
    tables: list[LookupTable | None] = field(default_factory=list)  # by depth layer

    @classmethod
    def holding(cls, layers: Sequence[Sequence[int]]) -> Self:
        """The shortest form of each layer's values. A layer without values has no table."""
        extension = cls()
        for values in layers:
            forms = [LookupTable(False, True, [*values]), LookupTable(False, False, [*values])]
            if extension.tables and layers[0] and (changes := sorted({*values} ^ {*layers[0]})):
                forms.append(LookupTable(True, False, changes))
            fitting = [of for of in forms if of.dlt_val_flags_present_flag or _can_list(of)]
            extension.tables.append(min(fitting, key=_bits) if values else None)
        return extension

    def values(self, index: int) -> list[int]:
        """The rising values of the depth layer with this index, or none if it has no table."""
        table = self.tables[index] if index < len(self.tables) else None
        if table is None or not table.dlt_pred_flag:
            return table.listed if table else []
        return sorted({*table.listed} ^ {*self.values(0)})


def code_pps_3d_extension(coder: Coder, extension: Pps3dExtension) -> None:
    tables = extension.tables
    if not coder.flag("dlts_present_flag", bool(tables)):
        return
    count = coder.u("pps_depth_layers_minus1", len(tables) - 1, 6) + 1
    name = "pps_bit_depth_for_depth_layers_minus8"
    check_range(name, coder.u(name, 0, 4), 0, 0)
    for index, held in enumerate(coder.repeat("lookup tables", tables, count, lambda: None)):
        tables[index] = table = coder.optional("dlt_flag", held, LookupTable)
        if table:
            _code_table(coder, table)
            if table.dlt_pred_flag and (index == 0 or tables[0] is None):
                raise StreamError("a depth lookup table is predicted, but the first is missing")


def _can_list(table: LookupTable) -> bool:
    return 0 < len(table.listed) < _LEVELS


def _bits(table: LookupTable) -> int:
    writer = Writer()
    _code_table(writer, table)
    return writer.position


def _code_table(coder: Coder, table: LookupTable) -> None:
    fields = Fields(coder, table)
    if fields.flag_if(not fields.flag("dlt_pred_flag"), "dlt_val_flags_present_flag"):
        held = set(table.listed)
        table.listed = [of for of in range(_LEVELS) if coder.flag("dlt_value_flag", of in held)]
    else:
        table.listed = _code_steps(coder, table.listed)


def _code_steps(coder: Coder, values: list[int]) -> list[int]:
    """Codes delta_dlt: the first value, and each step above the shortest one."""
    steps = [high - low for low, high in pairwise(values)]
    count = coder.u("num_val_delta_dlt", len(values), _DEPTH_BITS)
    if count == 0:
        coder.u("delta_dlt_val0", 0, _DEPTH_BITS)  # HTM sends it even so
        return []
    longest = shortest = coder.u("max_diff", max(steps, default=0), _DEPTH_BITS * (count > 1))
    if count > 2:
        shortest = coder.u("min_diff_minus1", min(steps, default=1) - 1, longest.bit_length()) + 1
    if count > 1:
        check_range("the shortest step of a depth lookup table", shortest, 1, longest)
    first = coder.u("delta_dlt_val0", values[0] if values else 0, _DEPTH_BITS)
    bits = (longest - shortest).bit_length()
    steps = [
        coder.u("delta_val_diff_minus_min", step - shortest, bits) + shortest
        for step in coder.repeat("steps", steps, count - 1, int)
    ]
    check_range("the last value of a depth lookup table", first + sum(steps), 0, _LEVELS - 1)
    return list(accumulate(steps, initial=first))
