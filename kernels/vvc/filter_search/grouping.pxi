"""Shares a few filters among many items: the classes of luma, or the CTUs of chroma."""


cdef enum:
    UNFILTERED = 255
    LINEAR_SUMS = (MOST_TAPS + 1) * (MOST_TAPS + 1)
    REFINED_COUNTS = 3  # of luma filters


cdef struct Items:
    const int64_t* sums
    int count
    Shape shape
    int64_t worth
    bint are_classes  # which all need a filter, while a CTU may do without
    uint8_t* labels  # each item's filter


cdef struct Bank:
    Fit fits[ALF_CLASSES]
    int count
    Cost cost


cdef inline const int64_t* _sums_of(const Items* items, int item) noexcept nogil:
    return items.sums + <size_t>item * sum_count(items.shape)


cdef inline int _count_bits(const Items* items, int count) noexcept nogil:
    """The bits that say how many filters there are, whether they clip, and each class's filter."""
    cdef int bits = exp_golomb_bits(max(count - 1, 0)) + (not items.shape.has_powers_of_two)
    if items.are_classes and count > 1:
        bits += ALF_CLASSES * (floor_log2(count - 1) + 1)
    return bits


cdef int bank_bits(const Items* items, const Bank* bank) noexcept nogil:
    cdef int bits = _count_bits(items, bank.count), index
    for index in range(bank.count):
        bits += fit_bits(items.shape, &bank.fits[index])
    return bits


cdef void _refit(const Items* items, Bank* bank, int care) noexcept nogil:
    """Fits each filter to the items that have it, and drops those that none has."""
    cdef int64_t[MOST_ROWS * MOST_ROWS] pool
    cdef int kept = 0, index, item, members
    for index in range(bank.count):
        memset(pool, 0, sum_count(items.shape) * sizeof(int64_t))
        members = 0
        for item in range(items.count):
            if items.labels[item] == index:
                add_sums(pool, _sums_of(items, item), items.shape)
                members += 1
        if members:
            bank.fits[kept] = bank.fits[index]
            fit_filter(pool, items.shape, items.worth, care, &bank.fits[kept])
            kept += 1
    bank.count = kept


cdef Cost _label_item(const Items* items, const Bank* bank, int item) noexcept nogil:
    cdef Cost cost, best = INT64_MAX if items.are_classes else 0
    cdef int index
    items.labels[item] = UNFILTERED
    for index in range(bank.count):
        cost = change_by_fit(_sums_of(items, item), items.shape, &bank.fits[index], items.worth)
        if not items.are_classes:
            cost += min(index + 1, bank.count - 1) << BIT_SHIFT
        if cost < best:
            best, items.labels[item] = cost, index
    return best


cdef void _relabel(const Items* items, Bank* bank) noexcept nogil:
    cdef int item
    bank.cost = bank_bits(items, bank) << BIT_SHIFT
    for item in range(items.count):
        bank.cost += _label_item(items, bank, item)


cdef void _refine(const Items* items, Bank* bank, int care, int rounds) noexcept nogil:
    """Lloyd's algorithm, from the present labels on."""
    cdef Cost before = INT64_MAX
    while rounds:
        _refit(items, bank, care)
        _relabel(items, bank)
        rounds = rounds - 1 if bank.cost < before else 0
        before = bank.cost


cdef struct Merger:
    # Groups of classes, each of which goes by its first class.
    int64_t sums[ALF_CLASSES][LINEAR_SUMS]
    Cost costs[ALF_CLASSES]
    Cost joint_costs[ALF_CLASSES][ALF_CLASSES]  # of a group with an earlier one
    uint8_t groups[ALF_CLASSES]


cdef Cost _group_cost(const Items* items, const int64_t* one, const int64_t* other) noexcept nogil:
    cdef Shape linear = shape_of(LUMA_PART, False)
    cdef int64_t[LINEAR_SUMS] pool
    cdef Fit fit
    memset(&fit, 0, sizeof(Fit))
    memcpy(pool, one, sizeof(pool))
    if other != NULL:
        add_sums(pool, other, linear)
    cdef int clip_bits = fit_bits(items.shape, &fit) - fit_bits(linear, &fit)
    return fit_filter(pool, linear, items.worth, ROUGH, &fit) + (clip_bits << BIT_SHIFT)


cdef void _price_pairs(const Items* items, Merger* merger, int group, int end) noexcept nogil:
    cdef int other
    for other in range(end):
        if other != group and merger.groups[other] == other:
            merger.joint_costs[max(group, other)][min(group, other)] = _group_cost(
                items, merger.sums[group], merger.sums[other]
            )


cdef void _merge_best_pair(const Items* items, Merger* merger) noexcept nogil:
    cdef Cost change, best = INT64_MAX
    cdef int kept = 0, gone = 0, i, j
    for i in range(ALF_CLASSES):
        for j in range(i):
            if merger.groups[i] == i and merger.groups[j] == j:
                change = merger.joint_costs[i][j] - merger.costs[i] - merger.costs[j]
                if change < best:
                    best, kept, gone = change, j, i
    add_sums(merger.sums[kept], merger.sums[gone], shape_of(LUMA_PART, False))
    merger.costs[kept], merger.costs[gone] = merger.joint_costs[gone][kept], 0
    for i in range(ALF_CLASSES):
        if merger.groups[i] == gone:
            merger.groups[i] = kept
    _price_pairs(items, merger, kept, ALF_CLASSES)


cdef struct Grouping:
    uint8_t groups[ALF_CLASSES]
    Cost cost


cdef void _merge_classes(const Items* items, const int* clips, Grouping* by_count) noexcept nogil:
    """Merges greedily down to one group, and notes each step under its count less one."""
    cdef Merger merger
    cdef int count, i
    for i in range(ALF_CLASSES):
        pick_sums(merger.sums[i], _sums_of(items, i), items.shape, clips)
        merger.groups[i], merger.costs[i] = i, _group_cost(items, merger.sums[i], NULL)
        _price_pairs(items, &merger, i, i)
    for count in range(ALF_CLASSES, 0, -1):
        by_count[count - 1].groups = merger.groups
        by_count[count - 1].cost = _count_bits(items, count) << BIT_SHIFT
        for i in range(ALF_CLASSES):
            by_count[count - 1].cost += merger.costs[i]
        if count > 1:
            _merge_best_pair(items, &merger)


cdef Cost most_that_classes_gain(const Items* items) noexcept nogil:
    """The change in cost if each class had a filter of its own for nothing."""
    cdef Cost total = 0
    cdef Fit fit
    cdef int item
    memset(&fit, 0, sizeof(Fit))
    for item in range(items.count):
        fit_filter(_sums_of(items, item), items.shape, 8 * items.worth, ROUGH, &fit)
        total += change_by_fit(_sums_of(items, item), items.shape, &fit, items.worth)
    return total


cdef bint _add_filter(const Items* items, Bank* bank) noexcept nogil:
    """Adds the own filter of the item that the bank serves worst, if any would gain by one."""
    cdef Cost change, best = 0
    cdef Fit fit
    cdef int item
    for item in range(items.count):
        change = -_label_item(items, bank, item)
        if items.labels[item] == UNFILTERED:
            memset(&fit, 0, sizeof(Fit))
        else:
            fit = bank.fits[items.labels[item]]
        # Other items will share the filter's bits.
        fit_filter(_sums_of(items, item), items.shape, 4 * items.worth, ROUGH, &fit)
        change += change_by_fit(_sums_of(items, item), items.shape, &fit, items.worth)
        if change < best:
            best, bank.fits[bank.count] = change, fit
    bank.count += best < 0
    _relabel(items, bank)
    return best < 0


cdef void _grow(const Items* items, int most, Bank* best) noexcept nogil:
    """Adds filters for as long as that pays. It leaves the labels set."""
    cdef Bank bank = best[0]
    cdef int _attempt
    for _attempt in range(most):
        if bank.count == most or not _add_filter(items, &bank):
            break
        _refine(items, &bank, WITH_CLIPPING, 3)
        if bank.cost >= best.cost and best.count:
            break
        best[0] = bank
    _relabel(items, best)


cdef void _start_with_one(const Items* items, int rounds, Bank* bank) noexcept nogil:
    memset(bank, 0, sizeof(Bank))
    memset(items.labels, 0, items.count)
    bank.count = 1
    _refine(items, bank, WITH_CLIPPING, rounds)


cdef void share_among_ctus(const Items* items, int most, Bank* best) noexcept nogil:
    _start_with_one(items, 3, best)
    _grow(items, most, best)


cdef void share_among_classes(const Items* items, Bank* best) noexcept nogil:
    """Refines the few counts of filters that merging found best. It leaves the labels set.

    Merging gives all classes the same clipping, so it may miss a filter that needs another.
    """
    cdef Grouping[ALF_CLASSES] by_count
    cdef Grouping* grouping
    cdef Bank bank
    cdef Fit common
    cdef int i, _attempt
    _start_with_one(items, 1, best)
    common = best.fits[0]
    _merge_classes(items, common.clips, by_count)
    for _attempt in range(REFINED_COUNTS):
        grouping = &by_count[1]
        for i in range(1, ALF_CLASSES):
            grouping = &by_count[i] if by_count[i].cost < grouping.cost else grouping
        grouping.cost, bank.count = INT64_MAX, ALF_CLASSES
        for i in range(ALF_CLASSES):
            items.labels[i], bank.fits[i] = grouping.groups[i], common
        _refine(items, &bank, POLISHED, 3)
        if bank.cost < best.cost:
            best[0] = bank
    _relabel(items, best)
    if items.shape.levels > 1:
        _refine(items, best, WITH_CLIPPING, 2)
    _grow(items, ALF_CLASSES, best)
