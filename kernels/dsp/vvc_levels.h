/* What VVC's quantiser hands to its kernels. vvc_table.h includes this file.
 *
 * An "index" is the size of a rebuilt coefficient in units, where a unit is half the distance
 * between two points of one quantiser. Dependent quantisation's first quantiser has the even
 * indices, and its second has 0 and the odd ones.
 */
#ifndef VIEWLAB_DSP_VVC_LEVELS_H
#define VIEWLAB_DSP_VVC_LEVELS_H

enum {
    ANALYSIS_SHIFT = 15, /* the fractional bits of a forward basis */
    UNIT_SHIFT = 7,      /* the fractional bits of a size in units */
    BRACKET_BIAS = 32,   /* a size's bracket is its whole part, after this is added */
    BRACKETS = 32,       /* a size in a higher one counts as smaller by a multiple of 4 units */
    LAST_BRACKET = 32765,

    /* The trellis's costs count 8192ths of a bit, and its byte rates 32nds. */
    TRELLIS_SHIFT = 13,
    BYTE_RATE_SHIFT = 8,
    NO_PATH = 1 << 30,

    /* The lowest byte of a candidate's cost is its tag: 4 * state + parity, and this. */
    TAG_STARTS = 2,
    STARTS_HERE = 4, /* the origin of a path whose last level lies in the group */

    TALLY_REACH = 8, /* how many ranks before a level the contexts that it affects can lie */
    TALLIED_LEVEL = 9, /* a larger one counts as this */
    ZONES = 6,
};

/* The sizes of a block's coefficients against those of its indices. */
typedef struct {
    int32_t unit, unit_shift;       /* an index is worth unit >> unit_shift */
    int32_t inverse, inverse_shift; /* the other way, with UNIT_SHIFT more bits; below 32768 */
    int32_t is_dependent;
} Gauge;

/* A tally adds up five neighbours: 1 for each that has a level, and 5 for each step by which that
 * exceeds 1. So one number tells both contexts (9.3.4.2.8, 9.3.4.2.9), exactly unless the only
 * large neighbour is 4, 6 or more, and it hints at the Rice parameter. */
static const uint8_t SIGNIFICANCE_BY_TALLY[16] = {0, 1, 1, 2, 2, 3, 1, 2, 2, 3, 3, 2, 2, 3, 3, 3};
static const uint8_t EXCESS_BY_TALLY_LESS_6[16] = {1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4};
/* The tallies above which the Rice parameter of a bypassed level is likely to grow. */
static const uint8_t RICE_TALLIES[3] = {17, 50, 115};
/* The places of a zone share their models. This is by x + y. */
static const uint8_t ZONE_BY_DIAGONAL[16] = {0, 1, 2, 3, 3, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5};

/* The trellis tries the nearest level of each parity from each state. Arrays of 8 are by
 * 4 * parity + state. */
typedef struct {
    int16_t powers[8][2]; /* the index and its square */
    /* What no model changes, with the tag: under contexts, when bypassed, and as the last level. */
    int32_t plain_costs[8], bypassed_costs[8], last_costs[8];
    int32_t rows[8];               /* of `greater`, << BYTE_RATE_SHIFT */
    uint8_t bypassed_rates[2][16]; /* by parity, and 4 * state + the Rice parameter */
    uint8_t tallies[16], bins[16]; /* by tag */
    int32_t zeros;                 /* how many of the two quantisers try a zero */
    int32_t padding[7];
} Candidates;

typedef struct {
    uint8_t significance[3][2][16]; /* by `zeros`, parity, and 4 * state + context */
    uint8_t greater[2][16];         /* in 16ths, by parity and row + context; entry 0 is 0 */
} ZoneRates;

typedef struct {
    ZoneRates zones[ZONES];
    uint8_t greater_of_last[2][16];
} LevelRates;

/* How the places of a group, by their rank in its scan, depend on each other. */
typedef struct {
    uint8_t xs[16], ys[16];
    uint8_t reaches[16][TALLY_REACH]; /* 255 if the place 1, 2, ... ranks before sees this one */
    /* The ranks that a place sees in other groups, or 128: up to three in the group to the right,
     * three in that below, and one in that across the corner. */
    uint8_t sources[7][16];
} GroupShape;

/* The best path into each state of dependent quantisation. Costs are against having no level. */
typedef struct {
    int32_t costs[4];         /* multiples of 256, from 0 to NO_PATH */
    int32_t bins[4];          /* how many were coded with a model */
    uint8_t neighbours[3][16]; /* the tallies of the three groups in `sources` */
    int32_t start_cost;       /* of having had no level so far; NO_PATH / 2 rules that out */
    int32_t budget;           /* of `bins` */
    int32_t weight;           /* the cost of a squared unit in 64ths of a bit, below 1024 */
    int32_t diagonal;         /* x + y of the group's corner */
    Gauge gauge;
} Trellis;

/* What each surviving path does in one group. */
typedef struct {
    int16_t indices[4][16];
    uint8_t tallies[16]; /* what each level of the cheapest path adds to a tally */
    int32_t origins[4];  /* the state in which it came, or STARTS_HERE + its last level's rank */
} GroupPaths;

enum { SURVEY_SHIFT = 4, KNEES = 6, SLOPES = KNEES + 2 };

/* A survey's sizes are in units, with SURVEY_SHIFT fractional bits. It adds up each size as far as
 * each knee. Then come the sums of four and of eight sizes in a row, each taken up to RUN_KNEE, as
 * far as their own knees: large values are cheaper together, since they share contexts. */
enum { RUN_KNEE = 8 << SURVEY_SHIFT };
static const int16_t SURVEY_KNEES[SLOPES] = {16, 32, 64, 128, 512, 4096, 64, 256};

typedef struct {
    int32_t energy;
    int32_t weighted; /* the sum of all those sums, each times its slope, modulo 2^32 */
    int32_t smallest; /* the sum for the first knee */
    int32_t count;    /* of the values that were looked at */
} Survey;

/* The index that is tried for a size in this bracket. */
static inline int candidate_index(int bracket, int is_second_quantiser, int parity) {
    int residue = (2 * parity - is_second_quantiser) & 3;
    return residue == 3 && bracket < 2 ? 0 : ((bracket + 2 - residue) & ~3) + residue;
}

static inline int tally_of_level(int level) {
    return level ? 5 * (level < TALLIED_LEVEL ? level : TALLIED_LEVEL) - 4 : 0;
}

#endif
