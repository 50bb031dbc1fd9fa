/* Weighs what steps.h gives, and goes back through those steps. `by_x` is the derivative of the
 * cost by x. */

#include "cost.h"

#include "steps.h"

enum { LANES = 8 }; /* MAX_POINTS is a multiple of this */

INLINE float column_dot(const float matrix[3][3], int k, const float v[3]) {
    return matrix[0][k] * v[0] + matrix[1][k] * v[1] + matrix[2][k] * v[2];
}

void locate(const Goals *goals, Scratch *__restrict s) {
    const int n = goals->count;
    memset(s->cell, 0, n * sizeof *s->cell);
    EACH(k) {
        const float *__restrict place = goals->located + (PLACE + k) * n;
        const int knots = goals->knots[k];
        for (int i = 0; i < n; i++) {
            const int low = (int)clip(place[i], 0, (float)(knots - 2));
            s->cell[i] = s->cell[i] * knots + low;
            s->within[k][i] = place[i] - (float)low;
        }
    }
}

INLINE void add_share(float *__restrict to, const float *__restrict ends, float share) {
    for (int k = 0; k < 2 * CHANNELS; k++) to[k] += share * ends[k];
}

INLINE void spread(const Goals *goals, const Scratch *__restrict s, float *__restrict gradient) {
    const int row = goals->knots[2] * CHANNELS, plane = goals->knots[1] * row;
    memset(gradient, 0, goals->knots[0] * plane * sizeof *gradient);
    for (int i = 0; i < goals->count; i++) {
        float *at = gradient + s->cell[i] * CHANNELS;
        const float u = s->within[0][i], v = s->within[1][i], w = s->within[2][i];
        float ends[2 * CHANNELS] = {0};
        EACH(k) ends[k] = (1 - w) * s->by_shift[k][i], ends[CHANNELS + k] = w * s->by_shift[k][i];
        add_share(at, ends, (1 - u) * (1 - v));
        add_share(at + row, ends, (1 - u) * v);
        add_share(at + plane, ends, u * (1 - v));
        add_share(at + plane + row, ends, u * v);
    }
}

/* A shift that was limited is drawn only back inside. */
INLINE void limit_back(int n, Scratch *__restrict s) {
    for (int k = 1; k < 3; k++) {
        for (int i = 0; i < n; i++) {
            const float by_shift = s->by_shift[k][i];
            s->by_shift[k][i] = by_shift * s->overshoot[k - 1][i] < 0 ? 0 : by_shift;
        }
    }
}

INLINE void weigh_points(const Constants c, const float *__restrict points, int n,
                         Scratch *__restrict s) {
    for (int i = 0; i < n; i++) {
        const float change = points[CHANGE * n + i], known = points[KNOWN * n + i];
        const float contrast = points[CONTRAST * n + i], steadiness = points[STEADINESS * n + i];
        float shift[3], pull[3], drift[3];
        EACH(k) {
            shift[k] = s->shift[k][i], pull[k] = (k ? 1 : c.reluctance) * shift[k];
            drift[k] = shift[k] - points[(HELD + k) * n + i];
        }
        const float size = sqrtf(dot(shift, pull) + 1), drifted = sqrtf(dot(drift, drift) + 1);
        const float excess = higher(size - c.visible, 0), l = s->lab[0][i];
        const float stray = l - clip(l, points[DARKEST * n + i], points[LIGHTEST * n + i]);
        s->cost[i] = change * (size - 1 + (size * size - 1) * (1 / c.far)) +
                     known * excess * excess + contrast * stray * stray +
                     steadiness * (drifted - 1);
        const float by_size = (change * (1 + size * (2 / c.far)) + 2 * known * excess) / size;
        const float by_drift = steadiness / drifted;
        EACH(k) s->by_shift[k][i] = by_size * pull[k] + by_drift * drift[k];
        EACH(k) s->by_uniform[k][i] = 0;
        s->by_lightness[i] = 2 * contrast * stray;
    }
}

/* In a fixed number of partial sums, whatever the width of the vectors. */
INLINE float sum_of(const float *values, int count) {
    float sums[LANES] = {0}, total = 0;
    for (int i = 0; i < count; i += LANES) {
        for (int lane = 0; lane < LANES; lane++) sums[lane] += values[i + lane];
    }
    for (int lane = 0; lane < LANES; lane++) total += sums[lane];
    return total;
}

/* Each color meets those before it. A row runs on to a whole vector, with no weight. */
INLINE void weigh_pairs(const Goals *goals, Scratch *__restrict s) {
    const int n = goals->palette;
    const float cohesion = goals->constants.cohesion;
    float pulls[3][MAX_POINTS] = {{0}};
    for (int j = 1; j < n; j++) {
        const float *__restrict wanted = goals->pairs + (WANTED * n + j) * n;
        const float *__restrict least = goals->pairs + (LEAST * n + j) * n;
        const float *__restrict most = goals->pairs + (MOST * n + j) * n;
        const float *__restrict weights = goals->pairs + (SEPARATION * n + j) * n;
        const float *__restrict merging = goals->pairs + (MERGING * n + j) * n;
        const float other[3] = {s->uniform[0][j], s->uniform[1][j], s->uniform[2][j]};
        const int padded = (j + LANES - 1) / LANES * LANES, end = padded < n ? padded : n;
        for (int i = 0; i < end; i++) {
            float gap[3];
            EACH(k) gap[k] = s->uniform[k][i] - other[k];
            const float apart = sqrtf(dot(gap, gap) + 0.01f), both = weights[i];
            const float missing = higher(wanted[i] - apart, 0);
            const float lacking = higher(least[i] - apart, 0);
            const float excess = higher(apart - most[i], 0);
            const float to_part = merging[i] * lacking * lacking, to_join = cohesion * excess;
            s->cost[i] += both * (missing * missing + to_join * excess) + to_part * lacking;
            const float push = (2 * both * (missing - to_join) + 3 * to_part) / apart;
            EACH(k) s->by_uniform[k][i] -= pulls[k][i] = push * gap[k];
        }
        EACH(k) s->by_uniform[k][j] += sum_of(pulls[k], padded);
    }
}

INLINE void weigh_links(const Goals *goals, Scratch *__restrict s) {
    const int n = goals->link_count, first = goals->count - 2 * n, second = first + n;
    const float *__restrict links = goals->links;
    for (int i = 0; i < n; i++) {
        float gap[3];
        EACH(k) gap[k] = s->uniform[k][first + i] - s->uniform[k][second + i];
        const float apart = sqrtf(dot(gap, gap) + 0.01f);
        const float lost = higher(links[KEPT * n + i] - apart, 0);
        const float edge = s->lab[0][first + i] - s->lab[0][second + i];
        const float faded = higher(links[EDGE * n + i] - edge, 0);
        const float to_keep = links[DETAIL * n + i] * lost;
        const float to_sharpen = links[EDGE_CONTRAST * n + i] * faded;
        s->cost[first + i] += to_keep * lost + to_sharpen * faded;
        EACH(k) s->by_uniform[k][first + i] = -2 * to_keep / apart * gap[k];
        s->by_lightness[first + i] -= 2 * to_sharpen;
        s->link_push[i] = 2 * to_sharpen;
    }
    for (int i = 0; i < n; i++) s->by_lightness[second + i] += s->link_push[i];
    EACH(k) for (int i = 0; i < n; i++) s->by_uniform[k][second + i] = -s->by_uniform[k][first + i];
}

/* The chain rule, back through `look` and `move`. A clipped channel passes nothing on. */
INLINE void look_back(const Eye eye, const float *__restrict points, int n, Scratch *__restrict s) {
    for (int i = 0; i < n; i++) {
        const float a = s->lab[1][i], b = s->lab[2][i];
        const float far = LIGHTNESS_EASE * fabsf(s->lab[0][i] - 50);
        const float by_l = s->by_uniform[0][i] * (1 + far / 2) / ((1 + far) * sqrtf(1 + far));
        const float chroma = sqrtf(a * a + b * b + 1e-4f);
        const float ease = 1 / sqrtf(1 + CHROMA_EASE * chroma);
        const float along_a = A_STRETCH * s->by_uniform[1][i];
        const float along_b = s->by_uniform[2][i] + (b < 0 ? BLUE_SHEAR : 0) * along_a;
        const float inward = (along_a * a + along_b * b) * ease * ease * (CHROMA_EASE / 2) / chroma;
        const float by_a = 500 * ease * (along_a - inward * a);
        const float by_b = 200 * ease * (along_b - inward * b);
        s->by_uniform[0][i] = by_a * s->f_slope[0][i];
        s->by_uniform[1][i] = (116 * (by_l + s->by_lightness[i]) - by_a + by_b) * s->f_slope[1][i];
        s->by_uniform[2][i] = -by_b * s->f_slope[2][i];
    }
    for (int i = 0; i < n; i++) {
        float by_xyz[3], by_seen[3], shown[3], by_rgb[3], by_f[3];
        EACH(k) by_xyz[k] = s->by_uniform[k][i], shown[k] = clip(s->rgb[k][i], 0, 1);
        EACH(k) {
            const float seen = s->seen[k][i], through = column_dot(eye.to_xyz, k, by_xyz);
            by_seen[k] = clip(seen, 0, 1) == seen ? through : 0;
        }
        const float folded = dot(eye.fold, by_seen);
        const float by_beyond = dot(eye.side, shown) < 0 ? folded : 0;
        const float gamut = points[GAMUT * n + i];
        EACH(k) {
            const float outside = s->rgb[k][i] - shown[k];
            const float through = column_dot(eye.to_seen, k, by_seen) + eye.side[k] * by_beyond;
            by_rgb[k] = (outside == 0 ? through : 0) + 2 * gamut * outside;
            s->cost[i] += gamut * outside * outside;
        }
        EACH(k) by_f[k] = column_dot(eye.to_rgb, k, by_rgb) * s->cone_slope[k][i];
        EACH(k) s->by_shift[k][i] += column_dot(eye.to_f, k, by_f);
    }
}

INLINE void all_steps(const Goals *goals, const float *field, float *gradient, Scratch *s) {
    read_field(goals, field, s);
    limit(goals->located, goals->count, s);
    move(goals->eye, goals->located, goals->count, s);
    look(goals->eye, goals->count, s);
    weigh_points(goals->constants, goals->points, goals->count, s);
    weigh_pairs(goals, s);
    weigh_links(goals, s);
    look_back(goals->eye, goals->points, goals->count, s);
    limit_back(goals->count, s);
    spread(goals, s, gradient);
}

AVX2 static void with_avx2(const Goals *goals, const float *field, float *gradient, Scratch *s) {
    all_steps(goals, field, gradient, s);
}

void cost(const Goals *goals, const float *field, float *gradient, Scratch *scratch, int avx2) {
    if (avx2) with_avx2(goals, field, gradient, scratch);
    else all_steps(goals, field, gradient, scratch);
}
