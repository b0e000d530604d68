"""The GOP table: the order, references, QP and lambda of the pictures in a group."""

from typing import Literal, Self

from pydantic import Field, StrictInt, field_validator, model_validator

from viewlab.settings.section import Section

MAX_GOP_SIZE = 64
MAX_GOP_REFERENCES = 7  # clause A.4.1 allows 8, and a leading picture may add its CRA picture


class GopRow(Section):
    position: int = Field(ge=1, le=MAX_GOP_SIZE)
    """The picture's place in the group, in display order."""
    references: tuple[StrictInt, ...]
    """The pictures kept for reference, as distances in display order."""
    active_references: int | None = Field(default=None, ge=1, le=MAX_GOP_REFERENCES)
    """Replaces `gop.active_references` for this picture."""
    inter_view_index: int = Field(default=1, ge=0, le=MAX_GOP_REFERENCES)
    """In a dependent view, the base view's picture joins list 0 at this index, or at the end of a
    shorter list."""
    temporal_id: int = Field(default=0, ge=0, le=6)
    """The picture's temporal sub-layer."""
    qp_offset: int = Field(default=0, ge=-51, le=51)
    """An offset that is added to `qp` for this picture."""
    qp_slope: float = Field(default=0, ge=-10, le=10)
    """The slope of HM's further QP offset, a line in the picture's QP that is clipped to 0 to 3."""
    qp_intercept: float = Field(default=0, ge=-100, le=100)
    """The intercept of the line whose slope is `qp_slope`."""
    lambda_factor: float = Field(default=0.57, ge=0.01, le=10)
    """The factor by which 2^((QP - 12) / 3) becomes this picture's lambda."""

    @field_validator("references")
    @classmethod
    def _check_distances(cls, distances: tuple[int, ...]) -> tuple[int, ...]:
        if len(distances) > MAX_GOP_REFERENCES:
            raise ValueError(f"a picture can keep at most {MAX_GOP_REFERENCES} references")
        if 0 in distances:
            raise ValueError("a picture cannot refer to itself")
        if len(set(distances)) < len(distances):
            raise ValueError("a reference is listed twice")
        return distances

    @property
    def kept_positions(self) -> set[int]:
        """Where the references lie; position 0 is the last picture of the group before."""
        return {self.position + distance for distance in self.references}


class GopTable(Section):
    pictures: tuple[GopRow, ...] = Field(
        default=(GopRow(position=1, references=(-1,)),), max_length=MAX_GOP_SIZE
    )
    """One row for each picture of a group, in coding order."""
    slice_type: Literal["B", "P"] = "B"
    """The slice type of pictures that are not intra."""
    active_references: int = Field(default=2, ge=1, le=MAX_GOP_REFERENCES)
    """The length of each reference list."""
    inter_view_list: Literal[0, 1] = 0
    """The list that takes the base view's picture. With 1 it is that list's only entry, and a
    dependent view has B slices, as in MPEG-2's multi-view profile."""
    intra_qp_offset: int = Field(default=0, ge=-51, le=51)
    """An offset that is added to `qp` for intra pictures."""
    intra_lambda_factor: float = Field(default=0.57, ge=0.01, le=10)
    """The factor by which 2^((QP - 12) / 3) becomes an intra picture's lambda."""
    scale_lambda_by_qp: bool = False
    """Raise lambda 2 to 4 times below the top of the hierarchy, as HM 16.8 does."""

    @property
    def is_reordered(self) -> bool:
        return any(max(row.references) > 0 for row in self.pictures)

    @property
    def size(self) -> int:
        return len(self.pictures)

    @model_validator(mode="after")
    def _check_structure(self) -> Self:
        positions = [row.position for row in self.pictures]
        if not positions:
            raise ValueError("the table needs at least one picture")
        if missing := set(range(1, self.size + 1)).difference(positions):
            raise ValueError(
                f"{self.size} pictures must take the positions 1 to {self.size}, "
                f"but none has position {min(missing)}"
            )
        if self._temporal_id_at(self.size) != 0:
            raise ValueError(f"position {self.size} ends the group, so its temporal_id must be 0")
        for order in range(self.size):
            self._check_references(order)
        return self

    def _check_references(self, order: int) -> None:
        row, previous = self.pictures[order], self.pictures[order - 1]
        coded = {earlier.position for earlier in self.pictures[:order]}
        shift = self.size if order == 0 else 0  # the first row follows the previous group's last
        held = {position - shift for position in (previous.position, *previous.kept_positions)}
        for distance in row.references:
            target = row.position + distance
            reference = f"reference {distance} of position {row.position}"
            if target > 0 and target not in coded:
                raise ValueError(f"{reference} is not coded yet")
            if target not in held:
                raise ValueError(
                    f"{reference} is gone: position {previous.position}, "
                    "coded just before, does not keep it"
                )
        # Later pictures may lie past the end of a clip, so they cannot be the only references.
        past = (position for position in row.kept_positions if position < row.position)
        if all(self._temporal_id_at(position) > row.temporal_id for position in past):
            raise ValueError(
                f"position {row.position} needs a negative reference "
                f"whose temporal_id is at most its own, {row.temporal_id}"
            )

    def _temporal_id_at(self, position: int) -> int:
        in_group = (position - 1) % self.size + 1
        return next(row.temporal_id for row in self.pictures if row.position == in_group)
