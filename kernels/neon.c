/* Eight pixels at a time, on AArch64. one_lane.h says what each operation does. */

#include "instruction_sets.h"

#ifdef HAVE_AARCH64
#include <arm_neon.h>

#define TARGET
#define INLINE ALWAYS_INLINE

typedef int16x8_t Lanes;
typedef int32x4x2_t Words;
enum { LANES = 8 };

INLINE Lanes splat(int value) { return vdupq_n_s16((short)value); }
INLINE Lanes add(Lanes a, Lanes b) { return vaddq_s16(a, b); }
INLINE Lanes subtract(Lanes a, Lanes b) { return vsubq_s16(a, b); }
INLINE Lanes multiply(Lanes a, int factor) { return vmulq_s16(a, splat(factor)); }
INLINE Lanes minimum(Lanes a, Lanes b) { return vminq_s16(a, b); }
INLINE Lanes maximum(Lanes a, Lanes b) { return vmaxq_s16(a, b); }
INLINE Lanes mask(Lanes a, int bits) { return vandq_s16(a, splat(bits)); }
INLINE Lanes shift_left(Lanes a, int bits) { return vshlq_s16(a, splat(bits)); }
INLINE Lanes scale(Lanes a, int factor) { return vqrdmulhq_s16(a, splat(factor)); }
INLINE Lanes add_saturating(Lanes a, Lanes b) { return vqaddq_s16(a, b); }

INLINE Lanes shift_right(Lanes a, int bits) {
    return vreinterpretq_s16_u16(vshlq_u16(vreinterpretq_u16_s16(a), splat(-bits)));
}

INLINE Lanes add_if_greater(Lanes sum, int amount, Lanes a, Lanes b) {
    return add(sum, mask(vreinterpretq_s16_u16(vcgtq_s16(a, b)), amount));
}

INLINE Words pair(Lanes lower, Lanes upper) {
    Words pairs;
    pairs.val[0] = vreinterpretq_s32_s16(vzip1q_s16(lower, upper));
    pairs.val[1] = vreinterpretq_s32_s16(vzip2q_s16(lower, upper));
    return pairs;
}

INLINE Words weighted_sum(Lanes a, int a_weight, Lanes b, int b_weight) {
    const short x = (short)a_weight, y = (short)b_weight;
    Words sums;
    sums.val[0] = vmlal_n_s16(vmull_n_s16(vget_low_s16(a), x), vget_low_s16(b), y);
    sums.val[1] = vmlal_high_n_s16(vmull_high_n_s16(a, x), b, y);
    return sums;
}

/* The sum of each word's four products, without its SUM_BITS. */
INLINE int16x4_t weigh(const Lanes edges[2], const Lanes weights[2]) {
    const int32x4_t low = vmlal_s16(vmull_s16(vget_low_s16(edges[0]), vget_low_s16(weights[0])),
                                    vget_low_s16(edges[1]), vget_low_s16(weights[1]));
    const int32x4_t high =
        vmlal_high_s16(vmull_high_s16(edges[0], weights[0]), edges[1], weights[1]);
    return vshrn_n_s32(vpaddq_s32(low, high), SUM_BITS);
}

INLINE Lanes weigh_channel(const unsigned *words, const Words starts[2], const Words weights[2]) {
    int16x4_t codes[2];
    for (int half = 0; half < 2; half++) {
        Lanes edges[2], pairs[2];
        for (int end = 0; end < 2; end++) {
            uint32x4_t four = vld1q_dup_u32(edge_at(words, &starts[end], 4 * half));
            four = vld1q_lane_u32(edge_at(words, &starts[end], 4 * half + 1), four, 1);
            four = vld1q_lane_u32(edge_at(words, &starts[end], 4 * half + 2), four, 2);
            four = vld1q_lane_u32(edge_at(words, &starts[end], 4 * half + 3), four, 3);
            edges[end] = vreinterpretq_s16_u32(four);
            pairs[end] = vreinterpretq_s16_s32(weights[end].val[half]);
        }
        codes[half] = weigh(edges, pairs);
    }
    return vcombine_s16(codes[0], codes[1]);
}

INLINE Lanes widened(uint8x8_t bytes) { return vreinterpretq_s16_u16(vmovl_u8(bytes)); }

INLINE void load_pixels(const unsigned char *from, int channels, Lanes codes[3]) {
    if (channels == 3) {
        const uint8x8x3_t planes = vld3_u8(from);
        for (int i = 0; i < 3; i++) codes[i] = widened(planes.val[i]);
    } else {
        const uint8x8x4_t planes = vld4_u8(from);
        for (int i = 0; i < 3; i++) codes[i] = widened(planes.val[i]);
    }
}

/* Of one pixel: three channels, and a fourth of no use. */
INLINE int16x4_t weigh_pixel(const unsigned *edges, const Words starts[2], const Words weights[2],
                             int pixel) {
    Lanes words[2], pairs[2];
    for (int end = 0; end < 2; end++) {
        int its_pair;
        memcpy(&its_pair, (const char *)&weights[end] + pixel * sizeof its_pair, sizeof its_pair);
        pairs[end] = vreinterpretq_s16_s32(vdupq_n_s32(its_pair));
        words[end] = vreinterpretq_s16_u32(vld1q_u32(edge_at(edges, &starts[end], pixel)));
    }
    return weigh(words, pairs);
}

INLINE void weigh_pixels(const unsigned *edges, const Words starts[2], const Words weights[2],
                         const unsigned char *old, unsigned char *to, int channels) {
    uint8x16x2_t pixels;
    for (int half = 0; half < 2; half++) {
        int16x4_t codes[4];
        for (int i = 0; i < 4; i++) codes[i] = weigh_pixel(edges, starts, weights, 4 * half + i);
        pixels.val[half] = vuzp1q_u8(vreinterpretq_u8_s16(vcombine_s16(codes[0], codes[1])),
                                     vreinterpretq_u8_s16(vcombine_s16(codes[2], codes[3])));
    }
    if (channels == 4) {
        const uint8x16_t color = vreinterpretq_u8_u32(vdupq_n_u32(0xFFFFFF));
        for (int i = 0; i < 2; i++) {
            vst1q_u8(to + 16 * i, vbslq_u8(color, pixels.val[i], vld1q_u8(old + 16 * i)));
        }
        return;
    }
    static const uint8_t triples[24] = {0,  1,  2,  4,  5,  6,  8,  9,  10, 12, 13, 14,
                                        16, 17, 18, 20, 21, 22, 24, 25, 26, 28, 29, 30};
    vst1q_u8(to, vqtbl2q_u8(pixels, vld1q_u8(triples)));
    vst1_u8(to + 16, vqtbl2_u8(pixels, vld1_u8(triples + 16)));
}

INLINE Lanes load_samples(const unsigned char *from, int bytes) {
    return bytes == 1 ? widened(vld1_u8(from)) : vreinterpretq_s16_u8(vld1q_u8(from));
}

INLINE void load_deep_pairs(const unsigned char *from, Lanes samples[2]) {
    const Lanes first = load_samples(from, 2), last = load_samples(from + 16, 2);
    samples[0] = mask(vuzp1q_s16(first, last), DEEP_MASK);
    samples[1] = mask(vuzp2q_s16(first, last), DEEP_MASK);
}

INLINE void store_samples(unsigned char *to, int bytes, Lanes samples) {
    if (bytes == 1) vst1_u8(to, vqmovun_s16(samples));
    else vst1q_u8(to, vreinterpretq_u8_s16(samples));
}

#include "vector_rows.h"

const InstructionSet NEON = {"neon", ROUTINES};
#endif
