#include "colors.h"

#include "steps.h"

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
