/* Counting and grouping a frame's colors. census.py and palette.py in livecvd/methods/auto are the
 * reference. */

#ifndef LIVECVD_PALETTE_H
#define LIVECVD_PALETTE_H

#include <stddef.h>

enum { CELLS = 16 * 16 * 16, MAX_LAYERS = 3, SUMS = 4 /* of 1, red, green and blue */ };

/* `codes` is 3 × count, and `layers` has one of `layer_count` for each. `sums` is layers × CELLS ×
 * SUMS, and is added to. */
void tally(const unsigned char *codes, const unsigned char *layers, ptrdiff_t count,
           int layer_count, unsigned *sums);

/* `colors` is 3 × count, with count at most MAX_LAYERS × CELLS. Gives each color's group in
 * `owners`, or 0 if there is no memory. */
int group(const float *colors, const float *weights, int count, int groups, int *owners, int avx2);

#endif
