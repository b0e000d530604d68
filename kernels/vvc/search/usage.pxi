"""Counts the luma samples that used each tool."""


cdef struct Usage:
    int64_t tools[64]
    int64_t skipped_transforms
    int64_t intra
    int64_t inter


cdef inline int _area_within(Block block, int width, int height) noexcept nogil:
    return clip(width - block.x, 0, block.width) * clip(height - block.y, 0, block.height)


cdef void _count_cu(Usage* usage, const Step* step, int width, int height) noexcept nogil:
    cdef const CodingUnit* cu = cu_of(step)
    cdef uint64_t tools = leaf_of(step).tools
    cdef int area = _area_within(cu.site.block, width, height), index
    if not has_luma(cu):
        # The luma tree has counted these samples already, for the tools that both trees have.
        tools &= ~(<uint64_t>1 << USED_LFNST | <uint64_t>1 << USED_BDPCM)
    elif cu.mode == MODE_INTER:
        usage.inter += area
    else:
        usage.intra += area
    for index in range(64):
        usage.tools[index] += area * (tools >> index & 1)
    for index in range(cu.unit_count):
        if cu.units[index].blocks[0].skips_transform:
            usage.skipped_transforms += _area_within(cu.units[index].site.block, width, height)


cdef void count_usage(
    Usage* usage, const uint8_t* trail, size_t size, int width, int height
) noexcept nogil:
    cdef const Step* step = <const Step*>trail
    while <const uint8_t*>step < trail + size:
        if step.split == NO_SPLIT:
            _count_cu(usage, step, width, height)
        step = next_step(step)
