/* The goals between a palette's colors. livecvd/methods/auto/pairs.py is the reference. */

#ifndef LIVECVD_PAIRS_H
#define LIVECVD_PAIRS_H

/* The rows of `colors`: uniform coordinates to normal vision and to the viewer, and two weights. */
enum { NORMAL = 0, VIEWED = 3, WEIGHT = 6, MARK, COLOR_ROWS };

typedef struct {
    float noise, clear, share, boost, cap, cap_if_lost, pale_gain, least, alike, merging;
} Aims;

/* Fills `pairs`, PAIR_ROWS × count × count, below the diagonal. */
void pair_goals(const Aims *aims, const float *colors, int count, float *pairs, int avx2);

#endif
