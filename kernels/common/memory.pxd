cdef class Arena:
    cdef list _blocks

    cdef void* take(self, size_t size, bint is_cleared=*) except NULL
