#include "descend.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "portable.h"

#define FORGETTING 0.2f

typedef struct {
    float field[MAX_KNOTS * CHANNELS], gradient[MAX_KNOTS * CHANNELS], bent[MAX_KNOTS * CHANNELS];
    Scratch scratch;
} Work;

INLINE void add_times(float *__restrict to, const float *__restrict from, float times, int count) {
    for (int i = 0; i < count; i++) to[i] += times * from[i];
}

/* Each line along the last axis is summed outward from its middle. */
INLINE void sum_slopes(const float *__restrict slopes, int lines, int length, float *field) {
    const int middle = length / 2 * CHANNELS, end = length * CHANNELS;
    for (int line = 0; line < lines; line++, slopes += end, field += end) {
        memcpy(field + middle, slopes + middle, CHANNELS * sizeof *field);
        for (int i = middle + CHANNELS; i < end; i++) field[i] = field[i - CHANNELS] + slopes[i];
        for (int i = middle - 1; i >= 0; i--) field[i] = field[i + CHANNELS] - slopes[i];
    }
}

/* The transpose of that, in place. */
INLINE void sum_back(float *line, int lines, int length) {
    const int middle = length / 2 * CHANNELS, end = length * CHANNELS;
    for (; lines--; line += end) {
        for (int i = end - 1; i >= middle + CHANNELS; i--) line[i - CHANNELS] += line[i];
        for (int i = 0; i < middle; i++) line[i + CHANNELS] += line[i], line[i] = -line[i];
    }
}

INLINE void bend_along(const float *matrix, int length, int outer, int inner, Work *w) {
    for (int o = 0; o < outer * length; o += length) {
        for (int i = 0; i < length; i++) {
            for (int j = i < 2 ? 0 : i - 2; j < length && j <= i + 2; j++) {
                const float times = matrix[i * length + j];
                add_times(w->bent + (o + i) * inner, w->field + (o + j) * inner, times, inner);
            }
        }
    }
}

INLINE double all_steps(const Goals *goals, const Descent *descent, Work *w, int avx2) {
    const int a = goals->knots[0], b = goals->knots[1], c = goals->knots[2];
    const int n = a * b * c * CHANNELS;
    const float *__restrict rules = descent->rules, *roughness = descent->roughness;
    float *__restrict slopes = descent->state + SLOPES * n;
    float *__restrict means = descent->state + MEAN * n;
    float *__restrict squares = descent->state + SQUARE * n;
    double total = 0;
    locate(goals, &w->scratch);
    for (int step = 0; step < descent->steps; step++) {
        const float rate = descent->schedule[step * SCHEDULE_COLUMNS + RATE];
        const float epsilon = descent->schedule[step * SCHEDULE_COLUMNS + EPSILON];
        sum_slopes(slopes, a * b, c, w->field);
        cost(goals, w->field, w->gradient, &w->scratch, avx2);
        memset(w->bent, 0, n * sizeof *w->bent);
        bend_along(roughness, a, 1, b * c * CHANNELS, w);
        bend_along(roughness + a * a, b, a, c * CHANNELS, w);
        bend_along(roughness + a * a + b * b, c, a * b, CHANNELS, w);
        for (int i = 0; i < n; i++) w->gradient[i] += w->bent[i] *= rules[STIFFNESS * n + i];
        if (step == descent->steps - 1) {
            for (int i = 0; i < goals->count; i++) total += w->scratch.cost[i];
            for (int i = 0; i < n; i++) total += w->bent[i] * w->field[i] / 2;
        }
        sum_back(w->gradient, a * b, c);
        for (int i = 0; i < n; i++) {
            const float slope = w->gradient[i], mean = means[i] + FORGETTING * (slope - means[i]);
            const float square = squares[i] + FORGETTING * (slope * slope - squares[i]);
            const float move = rate * rules[PACE * n + i] * mean / (sqrtf(square) + epsilon);
            means[i] = mean, squares[i] = square;
            slopes[i] = clip(slopes[i] - move, rules[LOW * n + i], rules[HIGH * n + i]);
        }
    }
    return total < 0 ? 0 : total; /* rounding may take a flat field's roughness below 0 */
}

AVX2 static double with_avx2(const Goals *goals, const Descent *descent, Work *work) {
    return all_steps(goals, descent, work, 1);
}

double descend(const Goals *goals, const Descent *descent, int avx2) {
    Work *work = malloc(sizeof *work);
    if (!work) return -1;
    const double total = avx2 ? with_avx2(goals, descent, work) : all_steps(goals, descent, work, 0);
    free(work);
    return total;
}
