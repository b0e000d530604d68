"""A quick guess at the cost of a block's levels and distortion.

Coefficients after the last large one, and groups without any, are taken to be dropped. The rest
cost a piecewise linear function of their sizes, which vvc_levels.h describes. Its weights are a
least-squares fit to `quantise_block`, on intra and inter residuals of six clips at QPs 22 to 37,
with the most stress on the differences between alternatives for one block.
"""


cdef struct Weights:
    # Costs are for each unit of size.
    int per_block
    int per_place
    int first_slope  # of the first coefficient, up to four units
    int distortion  # in 256ths of a squared unit, for each size up to one unit
    int16_t slopes[SLOPES]


# By whether quantisation is dependent, and by whether LFNST is used.
cdef Weights[2][2] TRANSFORMED_WEIGHTS
cdef Weights SKIPPED_WEIGHTS
TRANSFORMED_WEIGHTS[1][0] = Weights(
    3190, 553, -767, 97, [-220, -626, 27, 359, 144, 32, 880, 508]
)
TRANSFORMED_WEIGHTS[1][1] = Weights(
    2780, 1287, -797, 78, [-919, -232, 193, 380, 144, 32, 289, 634]
)
SKIPPED_WEIGHTS = Weights(
    -1601, -225, 4305, 145, [2144, -3196, 75, 267, 247, 32, 1154, 1441]
)
TRANSFORMED_WEIGHTS[0][0] = Weights(
    2435, -347, -770, 147, [2235, -2101, 335, 294, 152, 32, 1076, 522]
)
TRANSFORMED_WEIGHTS[0][1] = Weights(
    2887, 352, -673, 99, [2850, -2339, 596, 312, 150, 32, 223, 637]
)


cdef inline Survey _survey_of(
    const Task* task, const Weights* weights, int count, int threshold
) noexcept nogil:
    cdef int shift = 16 - (task.gauge.inverse_shift + UNIT_SHIFT - SURVEY_SHIFT)
    cdef Survey survey
    dsp.vvc.survey(
        &survey, task.spectrum.values, count, threshold, task.gauge.inverse >> max(-shift, 0),
        max(shift, 0), weights.slopes,
    )
    return survey


cdef Cost estimate_block(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth,
) noexcept nogil:
    cdef Task task
    set_task(&task, context, cu, index, component, spectrum, worth)
    cdef int threshold = value_that_saves(&task, BLOCK_SAVING)
    cdef int count = 1 + dsp.vvc.find_last(spectrum.values, task.count, threshold)
    if count == 0:
        return cost_without_levels(&task)
    cdef const Weights* weights = &TRANSFORMED_WEIGHTS[task.gauge.is_dependent][
        <int>uses_secondary(cu, component)
    ]
    if task.is_skipped:
        weights, count = &SKIPPED_WEIGHTS, min((count + 15) & -16, task.count)
    cdef Survey survey = _survey_of(&task, weights, count, threshold)
    cdef int first = min(units_of_value(&task, spectrum.values[0]), 4 << UNIT_SHIFT)
    cdef Cost cost = (
        weights.per_block
        + weights.per_place * survey.count
        + (weights.first_slope * first >> UNIT_SHIFT)
        + (survey.weighted >> SURVEY_SHIFT)
        + (weights.distortion * survey.smallest * task.unit_cost >> (8 + SURVEY_SHIFT))
    )
    return min(max(cost, 0) + cost_after_gain(&task, survey.energy), cost_without_levels(&task))
