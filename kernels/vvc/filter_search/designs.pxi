"""The design of new filters, for Python."""

COST_OF_A_BIT = ONE_BIT


cdef list _listed_filters(const Items* items, const Bank* bank):
    cdef int index, tap
    return [
        (
            [bank.fits[index].values[tap] for tap in range(items.shape.taps)],
            [bank.fits[index].clips[tap] for tap in range(items.shape.taps)],
        )
        for index in range(bank.count)
    ]


cdef class LumaSums:
    cdef FilterSearch search
    cdef Arena _arena
    cdef Items items
    cdef int64_t* totals
    cdef uint8_t* members  # whether each CTU is in the totals

    def __init__(self, FilterSearch search not None, *, bint clips):
        cdef Shape shape = shape_of(LUMA_PART, clips)
        self.search, self._arena = search, Arena()
        self.totals = <int64_t*>self._arena.take(ALF_CLASSES * sum_count(shape) * sizeof(int64_t))
        self.members = <uint8_t*>self._arena.take(search.scene.ctu_count)
        self.items = Items(
            self.totals, ALF_CLASSES, shape, search.scene.worths[0], True,
            <uint8_t*>self._arena.take(ALF_CLASSES),
        )

    @staticmethod
    def survey(FilterSearch search not None):
        cdef LumaSums sums = LumaSums(search, clips=False)
        changes = np.zeros((1, search.scene.ctu_count), np.int64)
        cdef Cost[:, ::1] rows = changes
        with nogil:
            survey_luma(&search.scene, sums.totals, &rows[0, 0])
            memset(sums.members, True, search.scene.ctu_count)
        return sums, changes

    def keep_to(self, const uint8_t[::1] members not None):
        cdef const Scene* scene = &self.search.scene
        cdef Sample[ALF_AREA] spare
        cdef CtuView view
        cdef int address, sign, changed = 0
        with nogil:
            for address in range(min(scene.ctu_count, members.shape[0])):
                sign = <int>(members[address] != 0) - self.members[address]
                if sign:
                    view = view_of(scene, address, LUMA_PART, spare)
                    gather_sums(scene, &view, self.items.shape, sign, self.totals)
                    self.members[address] += sign
                    changed += 1
        return changed

    def least_cost(self):
        cdef Cost cost
        with nogil:
            cost = most_that_classes_gain(&self.items)
        return cost

    def design(self):
        cdef Bank bank
        with nogil:
            share_among_classes(&self.items, &bank)
        labels = [self.items.labels[index] for index in range(ALF_CLASSES)]
        return _listed_filters(&self.items, &bank), labels, bank_bits(&self.items, &bank)


def design_for_ctus(FilterSearch search not None, parts, int most, *, bint clips):
    cdef const Scene* scene = &search.scene
    cdef int first = parts[0], count = len(parts) * scene.ctu_count, item
    cdef Shape shape = shape_of(first, clips)
    cdef Arena arena = Arena()
    cdef int64_t* sums = <int64_t*>arena.take(<size_t>count * sum_count(shape) * sizeof(int64_t))
    cdef Items items = Items(
        sums, count, shape, scene.worths[component_of(first)], False, <uint8_t*>arena.take(count)
    )
    cdef Sample[ALF_AREA] spare
    cdef CtuView view
    cdef Bank bank
    with nogil:
        for item in range(count):
            view = view_of(scene, item % scene.ctu_count, first + item // scene.ctu_count, spare)
            gather_sums(scene, &view, shape, 1, sums + <size_t>item * sum_count(shape))
        share_among_ctus(&items, min(most, ALF_CLASSES), &bank)
    return _listed_filters(&items, &bank), bank_bits(&items, &bank)
