"""The coding structure: the intra period, and the GOP table with its QPs and lambdas."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from viewlab.settings.gop_table import MAX_GOP_REFERENCES, MAX_GOP_SIZE, GopRow, GopTable
from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.gop_rows import CfgRow, nearest_first, read_rows
from viewlab.settings.overlays import Tree
from viewlab.settings.schema import MAX_INTRA_PERIOD
from viewlab.support.validation import validate

_PLAIN_FACTOR = 0.57
_CRA, _IDR = 1, 2


def intra_settings(config: Configuration) -> Tree:
    period = max(config.integer("IntraPeriod"), 0)
    config.honour("IntraPeriod")
    if period > 1 and config.integer("FieldCoding"):
        period //= 2
    refresh = config.integer("DecodingRefreshType")
    if period == 0:
        config.mark("DecodingRefreshType", "no_effect", "only the first picture is intra")
    elif refresh in (_CRA, _IDR):
        config.honour("DecodingRefreshType")
    else:
        config.decline("DecodingRefreshType", "intra pictures after the first are CRA pictures")
    return {
        "intra_period": min(period, MAX_INTRA_PERIOD),
        "refresh": "idr" if refresh == _IDR and period else "cra",
    }


def base_rows(config: Configuration) -> list[CfgRow]:
    """The base layer's rows, as far as viewlab can keep their references. None in all intra."""
    if config.integer("IntraPeriod") == 1:
        for name in config.stated:
            if re.fullmatch(r"GOPSize|Frame\d+", name):
                config.mark(name, "no_effect", "every picture is intra")
        return []
    size = config.integer("GOPSize")
    if not 1 <= size <= MAX_GOP_SIZE:
        raise config.stated["GOPSize"].fault(f"{size} is not 1 to {MAX_GOP_SIZE}")
    config.honour("GOPSize")
    names = [f"Frame{number}" for number in range(1, size + 1)]
    for name in config.stated:
        if re.fullmatch(r"Frame\d+", name) and name not in names:
            config.mark(name, "no_effect", f"GOPSize is {size}")
    if missing := [name for name in names if name not in config.stated]:
        if size > 1:
            raise config.stated["GOPSize"].fault(f"it is {size}, but no file has {missing[0]}")
        config.note("No file has a GOP table, so each picture refers to the one before.")
        return []
    config.honour(*names)
    rows = read_rows(config, names)
    is_folded = size > 1 and bool(config.integer("FieldCoding"))
    if is_folded:
        rows = _as_frames(config, rows)
    # HM refuses a table that asks for a picture which is gone, but VTM does without it.
    if _cut_to_limit(config, rows) or is_folded or rows[0].active_lists:
        _drop_lost_references(config, rows)
    return rows


def gop_settings(config: Configuration, rows: Sequence[CfgRow]) -> GopTable:
    is_from_qp = bool(config.integer("LambdaFromQpEnable"))
    config.honour("LambdaFromQpEnable", "IQPFactor", "LambdaModifierI")
    values: Tree = {
        "intra_qp_offset": config.within("IntraQPOffset", range(-51, 52)),
        "intra_lambda_factor": _intra_factor(config, is_from_qp),
        "scale_lambda_by_qp": len(rows) > 1 and not is_from_qp,
    }
    for name in config.stated:
        if re.fullmatch(r"LambdaModifier\d+", name):
            config.mark(name, "no_effect", "no picture has this temporal id")
    if rows:
        lengths = [_list_length(config, row) for row in rows]
        usual = Counter(lengths).most_common(1)[0][0]
        values["active_references"] = usual
        values["slice_type"] = _slice_type(config, rows)
        values["pictures"] = [
            _picture(config, row, is_from_qp) | {"active_references": None if n == usual else n}
            for row, n in zip(rows, lengths, strict=True)
        ]
    first = config.stated.get(rows[0].name if rows else "IQPFactor")
    origin = f"{first.file}: the GOP table from line {first.number}" if first else "the lambdas"
    table = validate(GopTable, values, origin)
    for row, picture in zip(rows, table.pictures, strict=False):
        _check_lists(config, row, picture, table)
    return table


def usable_references(table: GopTable, picture: GopRow) -> tuple[int, ...]:
    """Those in no higher sub-layer, in the order of list 0."""
    ids = {row.position % table.size: row.temporal_id for row in table.pictures}
    return tuple(
        distance
        for distance in nearest_first(picture.references)
        if ids[(picture.position + distance) % table.size] <= picture.temporal_id
    )


def _picture(config: Configuration, row: CfgRow, is_from_qp: bool) -> Tree:
    if any(row.chroma_qp_offsets):
        config.decline(row.name, "a row has no chroma QP offsets of its own")
    factor = _PLAIN_FACTOR if is_from_qp else row.lambda_factor
    return {
        "position": row.position,
        "references": nearest_first(row.references),
        "temporal_id": row.temporal_id,
        "qp_offset": row.qp_offset,
        "qp_slope": row.qp_slope,
        "qp_intercept": row.qp_intercept,
        "lambda_factor": round(factor * _modifier(config, row.temporal_id), 8),
    }


def _modifier(config: Configuration, temporal_id: int) -> float:
    config.honour(name := f"LambdaModifier{temporal_id}")
    return config.numbers(name)[0]


def _intra_factor(config: Configuration, is_from_qp: bool) -> float:
    factor = config.numbers("IQPFactor")[0]
    if factor < 0:
        others = (config.integer("GOPSize") - 1) // (2 if config.integer("FieldCoding") else 1)
        factor = _PLAIN_FACTOR * (1 if is_from_qp else 1 - min(0.5, 0.05 * others))
    modifiers = config.numbers("LambdaModifierI") or [_modifier(config, 0)]
    return round(factor * modifiers[0], 8)


def _list_length(config: Configuration, row: CfgRow) -> int:
    if min(row.active, len(row.references)) > MAX_GOP_REFERENCES:
        config.decline(row.name, f"a list has at most {MAX_GOP_REFERENCES} entries")
    return min(row.active, MAX_GOP_REFERENCES)


def _slice_type(config: Configuration, rows: Sequence[CfgRow]) -> str:
    chosen = "B" if any(row.slice_type == "B" for row in rows) else "P"
    for row in rows:
        if row.slice_type != chosen:
            config.decline(row.name, f"all rows have one slice type, here {chosen}")
    return chosen


def _check_lists(config: Configuration, row: CfgRow, picture: GopRow, table: GopTable) -> None:
    """VTM's rows spell out both lists, whereas viewlab derives them from the pictures kept."""
    usable = usable_references(table, picture)
    length = picture.active_references or table.active_references
    orders = [usable, tuple(sorted(usable, key=lambda distance: distance < 0))]
    for number, given in enumerate(row.active_lists[: 1 + (row.slice_type == "B")]):
        if given != (ours := orders[number][:length]):
            listed = " ".join(str(-distance) for distance in ours)
            reason = (
                f"viewlab's lists are equally long and nearest first: list {number} is {listed}"
            )
            config.decline(row.name, reason)


def _as_frames(config: Configuration, fields: Sequence[CfgRow]) -> list[CfgRow]:
    """A table of fields as one of frames. Each frame takes the row of the field coded first."""
    frames: dict[int, CfgRow] = {}
    for row in fields:
        config.decline(row.name, "the rows of two fields become that of one frame")
        position = row.position // 2
        distances = {(row.position + distance) // 2 - position for distance in row.references}
        frame = replace(row, position=position, active=(row.active + 1) // 2, active_lists=[])
        frame.references = nearest_first(list(distances - {0}))
        frames.setdefault(position, frame)
    return list(frames.values())


def _cut_to_limit(config: Configuration, rows: Sequence[CfgRow]) -> bool:
    """Drops past pictures: first those that no list has, and of those the farthest."""
    overlong = [row for row in rows if len(row.references) > MAX_GOP_REFERENCES]
    for row in overlong:
        active = {distance for entries in row.active_lists for distance in entries}
        ranked = sorted(row.references, key=lambda to: (to < 0, to not in active, abs(to)))
        row.references = tuple(ranked[:MAX_GOP_REFERENCES])
        config.decline(row.name, f"a picture keeps at most {MAX_GOP_REFERENCES} references")
    return bool(overlong)


def _drop_lost_references(config: Configuration, rows: Sequence[CfgRow]) -> None:
    """Drops what the picture coded just before does not keep, until nothing more is lost."""
    has_changed = True
    while has_changed:
        has_changed = False
        for order, row in enumerate(rows):
            before = rows[order - 1]
            shift = before.position - row.position - (len(rows) if order == 0 else 0)
            held = {shift + distance for distance in (0, *before.references)}
            if not held.issuperset(row.references):
                row.references = tuple(filter(held.__contains__, row.references))
                config.decline(row.name, "references that the row before does not keep are dropped")
                has_changed = True
