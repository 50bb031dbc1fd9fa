/* The cost that `auto` minimizes, and its gradient. livecvd/methods/auto/cost.py is the reference,
 * goals.py describes the arrays, and docs/auto.md the terms. */

#ifndef LIVECVD_COST_H
#define LIVECVD_COST_H

/* Not a power of two, at which every row of the scratch would fall on the same cache sets. */
enum { MAX_POINTS = 232, CHANNELS = 4 /* three, and one of padding */ };
enum {
    PLACE = 0, COLOR = 3,
    LEAST_HIDDEN = 6, MOST_HIDDEN, LEAST_SEEN, MOST_SEEN, SOFTENING, LOCATED_ROWS
};
enum { CHANGE, KNOWN, GAMUT, DARKEST, LIGHTEST, CONTRAST, STEADINESS, HELD, POINT_ROWS = HELD + 3 };
enum { WANTED, LEAST, MOST, SEPARATION, MERGING, PAIR_ROWS };
enum { KEPT, DETAIL, EDGE, EDGE_CONTRAST, LINK_ROWS };

typedef struct {
    float to_f[3][3], to_rgb[3][3], to_seen[3][3], side[3], fold[3], to_xyz[3][3];
} Eye;

typedef struct {
    float far, reluctance, visible, cohesion;
} Constants;

typedef struct {
    Eye eye;
    Constants constants;
    int knots[3];
    int count, palette, link_count;
    const float *located; /* LOCATED_ROWS × count */
    const float *points;  /* POINT_ROWS × count */
    const float *pairs;   /* PAIR_ROWS × palette × palette */
    const float *links;   /* LINK_ROWS × link_count */
} Goals;

typedef struct {
    int cell[MAX_POINTS];
    float within[3][MAX_POINTS], shift[3][MAX_POINTS], cost[MAX_POINTS];
    float rgb[3][MAX_POINTS], seen[3][MAX_POINTS], lab[3][MAX_POINTS], uniform[3][MAX_POINTS];
    float cone_slope[3][MAX_POINTS], f_slope[3][MAX_POINTS];
    float by_uniform[3][MAX_POINTS], by_lightness[MAX_POINTS], by_shift[3][MAX_POINTS];
    float overshoot[2][MAX_POINTS], link_push[MAX_POINTS / 2];
} Scratch;

/* Finds the points among the knots, once for any number of calls to `cost`. */
void locate(const Goals *goals, Scratch *scratch);

/* `field` and `gradient` are knots × CHANNELS. Each point's cost is left in `scratch`. */
void cost(const Goals *goals, const float *field, float *gradient, Scratch *scratch, int avx2);

#endif
