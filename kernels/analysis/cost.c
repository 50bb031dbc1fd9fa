/* Each step is a plain loop over points, so that it is vectorized, and gives the same bits at any
 * width. `by_x` is the derivative of the cost by x. */

#include "cost.h"

#include <math.h>
#include <string.h>

#include "portable.h"

#define KNEE (6.f / 29)
#define SLOPE (3 * KNEE * KNEE)
#define LIGHTNESS_EASE 0.015f
#define CHROMA_EASE 0.062f
#define A_STRETCH 1.17f
#define BLUE_SHEAR 0.42f
#define TO_BLUE 30.f

enum { LANES = 8 }; /* MAX_POINTS is a multiple of this */

INLINE float dot(const float row[3], const float v[3]) {
    return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
}

INLINE float column_dot(const float matrix[3][3], int k, const float v[3]) {
    return matrix[0][k] * v[0] + matrix[1][k] * v[1] + matrix[2][k] * v[2];
}

/* A guess from the exponent's bits, then Newton's method, which here needs no division. */
INLINE float inverse_cube_root(float x) {
    int bits;
    memcpy(&bits, &x, sizeof bits);
    bits = 0x54a21d2a - (int)((float)bits * (1.f / 3));
    float root;
    memcpy(&root, &bits, sizeof root);
    EACH(step) root *= 4.f / 3 - x * (1.f / 3) * root * root * root;
    return root;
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

/* Two knots that are neighbors on the last axis lie side by side, and are read as one vector. */
INLINE void read_field(const Goals *goals, const float *__restrict field, Scratch *__restrict s) {
    const int row = goals->knots[2] * CHANNELS, plane = goals->knots[1] * row;
    for (int i = 0; i < goals->count; i++) {
        const float *at = field + s->cell[i] * CHANNELS;
        const float u = s->within[0][i], v = s->within[1][i], w = s->within[2][i];
        float ends[2 * CHANNELS];
        for (int k = 0; k < 2 * CHANNELS; k++) {
            const float near = at[k] + v * (at[row + k] - at[k]);
            const float far = at[plane + k] + v * (at[plane + row + k] - at[plane + k]);
            ends[k] = near + u * (far - near);
        }
        EACH(k) s->shift[k][i] = ends[k] + w * (ends[CHANNELS + k] - ends[k]);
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

INLINE void limit(const float *__restrict points, int n, Scratch *__restrict s) {
    for (int i = 0; i < n; i++) {
        const float hidden = s->shift[1][i], seen = s->shift[2][i];
        s->shift[2][i] = clip(seen, points[LEAST_SEEN * n + i], points[MOST_SEEN * n + i]);
        const float blue = -(s->shift[2][i] + higher(points[(COLOR + 2) * n + i], 0));
        const float softened = points[SOFTENING * n + i] * clip(blue / TO_BLUE, 0, 1);
        const float least = points[LEAST_HIDDEN * n + i] + softened;
        s->shift[1][i] = clip(hidden, least, points[MOST_HIDDEN * n + i]);
        s->overshoot[0][i] = hidden - s->shift[1][i], s->overshoot[1][i] = seen - s->shift[2][i];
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

INLINE void move(const Eye eye, const float *__restrict points, int n, Scratch *__restrict s) {
    for (int i = 0; i < n; i++) {
        float moved[3], cones[3];
        EACH(k) moved[k] = points[(COLOR + k) * n + i] + s->shift[k][i];
        EACH(k) {
            const float f = dot(eye.to_f[k], moved) + 4.f / 29, high = higher(f, KNEE);
            cones[k] = high * high * high + SLOPE * (f - high);
            s->cone_slope[k][i] = 3 * high * high;
        }
        EACH(k) s->rgb[k][i] = dot(eye.to_rgb[k], cones);
    }
}

INLINE void look(const Eye eye, int n, Scratch *__restrict s) {
    for (int i = 0; i < n; i++) {
        float shown[3];
        EACH(k) shown[k] = clip(s->rgb[k][i], 0, 1);
        const float beyond = lower(dot(eye.side, shown), 0);
        EACH(k) s->seen[k][i] = dot(eye.to_seen[k], shown) + eye.fold[k] * beyond;
    }
    for (int i = 0; i < n; i++) {
        float seen[3], f[3];
        EACH(k) seen[k] = clip(s->seen[k][i], 0, 1);
        EACH(k) {
            const float t = dot(eye.to_xyz[k], seen), high = higher(t, KNEE * KNEE * KNEE);
            const float root = inverse_cube_root(high);
            f[k] = high * root * root + (t - high) * (1 / SLOPE);
            s->f_slope[k][i] = root * root * (1.f / 3);
        }
        const float l = 116 * f[1] - 16, a = 500 * (f[0] - f[1]), b = 200 * (f[1] - f[2]);
        const float ease = 1 / sqrtf(1 + CHROMA_EASE * sqrtf(a * a + b * b + 1e-4f));
        s->lab[0][i] = l, s->lab[1][i] = a, s->lab[2][i] = b;
        s->uniform[0][i] = (l - 50) / sqrtf(1 + LIGHTNESS_EASE * fabsf(l - 50));
        s->uniform[1][i] = A_STRETCH * ease * (a + BLUE_SHEAR * lower(b, 0));
        s->uniform[2][i] = ease * b;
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

/* sRGB's curve, where x^(5/12) is a cube root times its own fourth root. */
INLINE void encode(const float *__restrict linear, int n, float *__restrict srgb) {
    for (int i = 0; i < n; i++) {
        const float x = clip(linear[i], 0, 1), high = higher(x, 0.04045f / 12.92f);
        const float inverse = inverse_cube_root(high), root = high * inverse * inverse;
        srgb[i] = lower(lower(12.92f * x, 1.055f * root * sqrtf(sqrtf(root)) - 0.055f), 1);
    }
}

INLINE void all_colors(Goals some, const float *points, ptrdiff_t count, const float *field,
                       float *srgb, Scratch *s) {
    float batch[LOCATED_ROWS * MAX_POINTS];
    some.located = batch;
    for (ptrdiff_t first = 0; first < count; first += MAX_POINTS) {
        const int n = some.count = count - first < MAX_POINTS ? (int)(count - first) : MAX_POINTS;
        for (int row = 0; row < LOCATED_ROWS; row++) {
            memcpy(batch + row * n, points + row * count + first, n * sizeof *batch);
        }
        locate(&some, s);
        read_field(&some, field, s);
        limit(batch, n, s);
        move(some.eye, batch, n, s);
        EACH(k) encode(s->rgb[k], n, srgb + k * count + first);
    }
}

AVX2 static void all_colors_with_avx2(const Goals *goals, const float *points, ptrdiff_t count,
                                      const float *field, float *srgb, Scratch *s) {
    all_colors(*goals, points, count, field, srgb, s);
}

void recolor(const Goals *goals, const float *points, ptrdiff_t count, const float *field,
             float *srgb, Scratch *scratch, int avx2) {
    if (avx2) all_colors_with_avx2(goals, points, count, field, srgb, scratch);
    else all_colors(*goals, points, count, field, srgb, scratch);
}

INLINE void to_opponent(const float inverses[2][3][3], int n, Scratch *__restrict s) {
    float m[2][3][3];
    memcpy(m, inverses, sizeof m);
    for (int i = 0; i < n; i++) {
        float rgb[3], f[3];
        EACH(k) rgb[k] = s->rgb[k][i];
        EACH(k) {
            const float t = dot(m[0][k], rgb), high = higher(t, KNEE * KNEE * KNEE);
            const float root = inverse_cube_root(high);
            f[k] = high * root * root + (t - high) * (1 / SLOPE) - 4.f / 29;
        }
        EACH(k) s->shift[k][i] = dot(m[1][k], f);
    }
}

INLINE void all_views(const Eye eye, const float inverses[2][3][3], const float *linear_rgb,
                      ptrdiff_t count, float *rows, Scratch *s) {
    Eye eyes[2] = {{.to_seen = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, eye}; /* the first is normal */
    memcpy(eyes[0].to_xyz, eye.to_xyz, sizeof eye.to_xyz);
    for (ptrdiff_t first = 0; first < count; first += MAX_POINTS) {
        const int n = count - first < MAX_POINTS ? (int)(count - first) : MAX_POINTS;
        const size_t bytes = n * sizeof *rows;
        EACH(k) memcpy(s->rgb[k], linear_rgb + k * count + first, bytes);
        to_opponent(inverses, n, s);
        EACH(k) memcpy(rows + k * count + first, s->shift[k], bytes);
        for (int who = 0; who < 2; who++) {
            look(eyes[who], n, s);
            EACH(k) memcpy(rows + (3 + 3 * who + k) * count + first, s->uniform[k], bytes);
        }
        memcpy(rows + (VIEW_ROWS - 1) * count + first, s->lab[0], bytes);
    }
}

AVX2 static void all_views_with_avx2(const Eye *eye, const float inverses[2][3][3],
                                     const float *linear_rgb, ptrdiff_t count, float *rows,
                                     Scratch *s) {
    all_views(*eye, inverses, linear_rgb, count, rows, s);
}

void view(const Eye *eye, const float inverses[2][3][3], const float *linear_rgb, ptrdiff_t count,
          float *rows, Scratch *scratch, int avx2) {
    if (avx2) all_views_with_avx2(eye, inverses, linear_rgb, count, rows, scratch);
    else all_views(*eye, inverses, linear_rgb, count, rows, scratch);
}
