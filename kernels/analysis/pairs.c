#include "pairs.h"

#include <math.h>

#include "cost.h"
#include "portable.h"

INLINE float distance(const float *__restrict colors, int n, int i, int j) {
    float sum = 0;
    EACH(k) {
        const float gap = colors[k * n + i] - colors[k * n + j];
        sum += gap * gap;
    }
    return sqrtf(sum);
}

INLINE void one_row(const Aims a, const float *__restrict colors, int n, int j,
                    float *__restrict wanted, float *__restrict least, float *__restrict most,
                    float *__restrict separation, float *__restrict merging) {
    const float *weights = colors + WEIGHT * n, *marks = colors + MARK * n;
    for (int i = 0; i < j; i++) {
        const float full = distance(colors + NORMAL * n, n, i, j);
        const float was = distance(colors + VIEWED * n, n, i, j);
        const float clearness = clip((full - a.noise) / (a.clear - a.noise), 0, 1);
        const float lost = higher(full - was, 0) / (full + 1) * clearness;
        wanted[i] = lower(a.share * full + a.boost * lost, a.cap + a.cap_if_lost * lost);
        least[i] = lower(full * (1 + a.pale_gain * lower(3 * lost, 1)), a.least);
        const float asked = higher(higher(wanted[i], least[i]), 1.1f * was);
        most[i] = asked + 1 + 4 * higher(full - a.alike, 0);
        separation[i] = 2 * weights[i] * weights[j];
        merging[i] = a.merging * (separation[i] + 2 * marks[i] * marks[j]);
    }
}

INLINE void all_rows(const Aims aims, const float *colors, int n, float *pairs) {
    for (int j = 1; j < n; j++) {
        float *row = pairs + j * n;
        one_row(aims, colors, n, j, row + WANTED * n * n, row + LEAST * n * n, row + MOST * n * n,
                row + SEPARATION * n * n, row + MERGING * n * n);
    }
}

AVX2 static void with_avx2(const Aims *aims, const float *colors, int count, float *pairs) {
    all_rows(*aims, colors, count, pairs);
}

void pair_goals(const Aims *aims, const float *colors, int count, float *pairs, int avx2) {
    if (avx2) with_avx2(aims, colors, count, pairs);
    else all_rows(*aims, colors, count, pairs);
}
