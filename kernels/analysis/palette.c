#include "palette.h"

#include <stdlib.h>
#include <string.h>

#include "portable.h"

enum { BATCH = 256 };

/* The first loop becomes vector code, and so do the four sums of the second. */
void tally(const unsigned char *codes, const unsigned char *layers, ptrdiff_t count,
           int layer_count, unsigned *__restrict sums) {
    const unsigned char last = (unsigned char)(layer_count - 1);
    for (ptrdiff_t first = 0; first < count; first += BATCH) {
        const int n = count - first < BATCH ? (int)(count - first) : BATCH;
        const unsigned char *red = codes + first, *green = red + count, *blue = green + count;
        unsigned short cells[BATCH];
        unsigned parts[BATCH][SUMS];
        for (int i = 0; i < n; i++) {
            const unsigned char layer = layers[first + i] < last ? layers[first + i] : last;
            cells[i] = (unsigned short)(layer << 12 | red[i] >> 4 << 8 | green[i] >> 4 << 4 |
                                        blue[i] >> 4);
            parts[i][0] = 1, parts[i][1] = red[i], parts[i][2] = green[i], parts[i][3] = blue[i];
        }
        for (int i = 0; i < n; i++) {
            unsigned *to = sums + cells[i] * SUMS;
            for (int k = 0; k < SUMS; k++) to[k] += parts[i][k];
        }
    }
}

/* Floats that are not negative have the order of their bits, and a maximum of integers is one that
 * compilers vectorize. */
INLINE int first_greatest(const float *values, int count) {
    int greatest = 0, bits, i;
    for (i = 0; i < count; i++) {
        memcpy(&bits, values + i, sizeof bits);
        greatest = bits > greatest ? bits : greatest;
    }
    for (i = 0; i < count - 1 && memcmp(values + i, &greatest, sizeof greatest); i++) continue;
    return i;
}

INLINE void all_groups(const float *__restrict colors, const float *__restrict weights, int count,
                       int groups, int *__restrict owners, float *__restrict nearest,
                       float *__restrict need) {
    for (int i = 0; i < count; i++) nearest[i] = 1e9f, need[i] = weights[i];
    for (int next = 0; next < groups; next++) {
        const int center = first_greatest(need, count);
        const float at[3] = {colors[center], colors[count + center], colors[2 * count + center]};
        for (int i = 0; i < count; i++) {
            float gap = 0;
            EACH(k) gap += (colors[k * count + i] - at[k]) * (colors[k * count + i] - at[k]);
            const int closer = -(gap < nearest[i]);
            owners[i] = (next & closer) | (owners[i] & ~closer);
            nearest[i] = lower(gap, nearest[i]);
            need[i] = nearest[i] * weights[i];
        }
    }
}

AVX2 static void with_avx2(const float *colors, const float *weights, int count, int groups,
                           int *owners, float *work) {
    all_groups(colors, weights, count, groups, owners, work, work + count);
}

int group(const float *colors, const float *weights, int count, int groups, int *owners, int avx2) {
    float *work = malloc(2 * count * sizeof *work);
    if (!work) return 0;
    if (avx2) with_avx2(colors, weights, count, groups, owners, work);
    else all_groups(colors, weights, count, groups, owners, work, work + count);
    free(work);
    return 1;
}
