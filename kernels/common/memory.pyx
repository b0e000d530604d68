"""Memory for the kernels' structs that lives exactly as long as its Python owner."""

from libc.stdlib cimport calloc, free, malloc

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    static void prefer_huge_pages(char *start, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t page = 2 << 20, gap = -(size_t)start & (page - 1);
        if (size >= gap + page)
            madvise(start + gap, (size - gap) & -page, MADV_HUGEPAGE);
    #endif
    }
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #else
    #define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
    #endif
    """
    # A search jumps about in a large picture's planes, and would keep missing the TLB.
    void prefer_huge_pages(char* start, size_t size)
    # A checked build would not otherwise see an access to the slack around a block.
    void forbid "ASAN_POISON_MEMORY_REGION" (char* start, size_t size)


cdef enum:
    ALIGNMENT = 64
    OVERREAD = 64  # vector kernels may read past the end of a row


cdef class _Allocation:
    cdef char* start

    def __dealloc__(self):
        free(self.start)


cdef class Arena:
    def __cinit__(self):
        self._blocks = []

    cdef void* take(self, size_t size, bint is_cleared=True) except NULL:
        """Memory that lasts as long as the arena, aligned to a cache line."""
        cdef _Allocation block = _Allocation()
        cdef size_t whole = size + ALIGNMENT + OVERREAD
        block.start = <char*>(calloc(whole, 1) if is_cleared else malloc(whole))
        if block.start == NULL:
            raise MemoryError()
        prefer_huge_pages(block.start, whole)
        self._blocks.append(block)
        cdef size_t gap = -<size_t>block.start & (ALIGNMENT - 1)
        forbid(block.start, gap)
        forbid(block.start + gap + size, whole - gap - size)
        return block.start + gap
