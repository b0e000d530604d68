"""What steers and watches a partition search, in either codec: a guide, a model and a journal."""

import numpy as np

from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

from viewlab.kernels.common.arithmetic cimport floor_log2
from viewlab.kernels.common.blocks cimport make_block, plane_at
from viewlab.kernels.dsp.table cimport dsp

include "steering/features.pxi"
include "steering/forest.pxi"
include "steering/journal.pxi"


cdef Sides guided_sides(const Course* course, Block block) noexcept nogil:
    """The bounds that all of a block's 8x8 blocks agree on. They may contradict each other."""
    cdef Sides sides = Sides(0, 255)
    cdef const uint8_t* own
    cdef int x, y
    if course.sides == NULL:
        return sides
    block = _within(course, block)
    for y in range(block.y >> 3, (block.y + block.height + 7) >> 3):
        for x in range(block.x >> 3, (block.x + block.width + 7) >> 3):
            own = course.sides + 2 * (y * (course.width >> 3) + x)
            sides = Sides(max(sides.smallest, own[0]), min(sides.largest, own[1]))
    return sides


cdef int smallest_part_side(Block block, int split) noexcept nogil:
    cdef Block part = _part_of(block, split, 0)
    return min(part.width, part.height)


cdef bint admits_split(
    const Course* course, Journal* journal, const NodeFacts* facts, int split
) noexcept nogil:
    """Asks the model, unless the node has to be split. An admitted split opens in the journal."""
    cdef bint is_forced = facts.costs[UNSPLIT] < 0
    cdef Features features
    if course.cells == NULL:
        return True
    _describe(course, facts, split, &features)
    if course.model != NULL and not is_forced and (
        _score(course.model, <const int32_t*>&features) < course.model.least_score
    ):
        return False
    if journal != NULL:
        _open_split(journal, facts, &features)
    return True


cdef class Steering:
    def __init__(self, bytes sides=None, SplitModel model=None, bint keeps_journal=False):
        self._arena, self._kept = Arena(), (sides, model, keeps_journal)

    def __dealloc__(self):
        cdef int row
        for row in range(self._row_count):
            free(self.course.journals[row].nodes.start)
            free(self.course.journals[row].candidates.start)
            free(self.course.journals[row].splits.start)

    cdef const Course* begin(
        self, Bytes source, int width, int height, int row_count, int64_t bit, double lambda_value
    ) except NULL:
        cdef Course* course = &self.course
        cdef bytes sides
        cdef SplitModel model
        cdef int row
        if course.width:
            raise ValueError("it steers another picture already")
        sides, model, keeps_journal = self._kept
        course.width, course.height = width, height
        course.bit, course.lambda_value = max(bit, 1), lambda_value
        if sides is not None:
            if len(sides) != 2 * (width >> 3) * (height >> 3):
                raise ValueError("the sides need two values for each 8x8 block")
            course.sides = sides
        if model is not None:
            course.model = &model.forest
        if keeps_journal:
            course.journals = <Journal*>self._arena.take(row_count * sizeof(Journal))
            self._row_count = row_count
            for row in range(row_count):
                course.journals[row].course = course
                course.journals[row].node = course.journals[row].split = -1
        if model is not None or keeps_journal:
            course.cells = <SourceCell*>self._arena.take(
                <size_t>(width >> 2) * (height >> 2) * sizeof(SourceCell), False
            )
            with nogil:
                _measure_source(course, source)
        return course

    def decisions(self):
        if self.course.journals == NULL:
            return None
        return _joined_tables(self.course.journals, self._row_count)
