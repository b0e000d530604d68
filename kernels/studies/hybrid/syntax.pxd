from viewlab.kernels.hevc.coding cimport BinSink
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.studies.hybrid.field cimport Field, Unit


cdef enum:
    MAX_PREDICTORS = 3


cdef struct Coding:
    Field field
    Field previous  # has no cells at a refresh point
    bint has_detail


cdef struct Choice:
    bint is_pdc
    int mode
    MotionVector vector


cdef struct Predictors:
    MotionVector vectors[MAX_PREDICTORS]
    int count


cdef Coding coding_of(field, previous, bint has_detail) except *
cdef int start_sink(BinSink* sink, bytes models) except -1
cdef Predictors find_predictors(const Coding* coding, Unit unit) noexcept nogil
cdef void put_split(BinSink* sink, const Coding* coding, Unit unit, bint is_split) noexcept nogil
cdef void put_choice(
    BinSink* sink, const Coding* coding, Unit unit, const Predictors* predictors, Choice choice
) noexcept nogil
cdef void record_choice(
    Coding* coding, Unit unit, const Predictors* predictors, Choice choice
) noexcept nogil
