"""Sums the scores of decision trees, in integers."""


cdef enum:
    # Each step down a tree waits for a load, so several trees take their steps together.
    TREES_ABREAST = 8


BRANCH = np.dtype([(name, np.int32) for name in ("feature", "threshold", "children", "score")])


cdef int64_t _score(const Forest* forest, const int32_t* features) noexcept nogil:
    cdef int32_t[TREES_ABREAST] places
    cdef const Branch* branch
    cdef int64_t total = 0
    cdef int group, lane, _step
    for group in range(forest.tree_count // TREES_ABREAST):
        for lane in range(TREES_ABREAST):
            places[lane] = forest.roots[group * TREES_ABREAST + lane]
        for _step in range(forest.depth):
            for lane in range(TREES_ABREAST):
                branch = &forest.branches[places[lane]]
                places[lane] = branch.children + (features[branch.feature] > branch.threshold)
        for lane in range(TREES_ABREAST):
            total += forest.branches[places[lane]].score
    return total


cdef class SplitModel:
    def __init__(self, branches, roots, int depth, int64_t least_score):
        highest, end = np.iinfo(np.int32).max, len(branches)
        # A leaf of no score stands in for the trees that fill the last group.
        branches = np.append(np.asarray(branches, BRANCH), np.array((0, highest, end, 0), BRANCH))
        roots = np.array([*roots, *[end] * (-len(roots) & (TREES_ABREAST - 1))], np.int32)
        reached = branches["children"].astype(np.int64) + (branches["threshold"] < highest)
        places = np.concatenate([roots, branches["children"], reached])
        if places.min() < 0 or places.max() > end:
            raise ValueError("a branch leads outside the trees")
        if branches["feature"].min() < 0 or branches["feature"].max() >= FEATURE_COUNT:
            raise ValueError("a branch asks for a feature that there is not")
        self._arrays = branches, roots
        self.forest = Forest(
            <const Branch*><size_t>branches.ctypes.data, <const int32_t*><size_t>roots.ctypes.data,
            len(roots), depth, least_score,
        )

    def scores(self, const int32_t[:, ::1] features not None):
        if features.shape[1] != FEATURE_COUNT:
            raise ValueError(f"a split has {FEATURE_COUNT} features")
        scores = np.empty(features.shape[0], np.int64)
        cdef int64_t[::1] out = scores
        cdef Py_ssize_t row
        for row in range(features.shape[0]):
            out[row] = _score(&self.forest, &features[row, 0])
        return scores
