/* Any number of colors, through the same steps that the cost takes. */

#ifndef LIVECVD_COLORS_H
#define LIVECVD_COLORS_H

#include <stddef.h>

#include "cost.h"

/* The rows of `Views` in eye.py, VIEW_ROWS × count, for linear RGB. `inverses` undo to_rgb and
 * to_f. */
enum { VIEW_ROWS = 10 };
void view(const Eye *eye, const float inverses[2][3][3], const float *linear_rgb, ptrdiff_t count,
          float *rows, Scratch *scratch, int avx2);

/* The new sRGB values, 3 × count, of any number of points with LOCATED_ROWS. Of `goals`, only the
 * eye and the knots are used. */
void recolor(const Goals *goals, const float *points, ptrdiff_t count, const float *field,
             float *srgb, Scratch *scratch, int avx2);

#endif
