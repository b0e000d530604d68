# What the encoder's search for loop filters takes from the decoder.


cdef class FilterSet:
    cdef AlfData data
