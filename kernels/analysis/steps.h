/* From a color to its result, and on to what the viewer sees of that. Each step is a plain loop
 * over points, so that it is vectorized, and gives the same bits at any width. */

#ifndef LIVECVD_STEPS_H
#define LIVECVD_STEPS_H

#include <math.h>
#include <string.h>

#include "cost.h"
#include "portable.h"

#define KNEE (6.f / 29)
#define SLOPE (3 * KNEE * KNEE)
#define LIGHTNESS_EASE 0.015f
#define CHROMA_EASE 0.062f
#define A_STRETCH 1.17f
#define BLUE_SHEAR 0.42f
#define TO_BLUE 30.f

INLINE float dot(const float row[3], const float v[3]) {
    return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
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

#endif
