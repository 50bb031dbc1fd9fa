/* Thirty-two pixels at a time, with AVX-512 F and BW. x86.h has most of the operations. */

#include "instruction_sets.h"

#ifdef HAVE_X86_64
#include <immintrin.h>

#define TARGET COMPILED_FOR("avx512f,avx512bw")
#define INLINE ALWAYS_INLINE TARGET
#define WIDE(operation) _mm512_##operation

typedef __m512i Lanes;
enum { LANES = 32, PARTS = 4 };

INLINE Lanes both(Lanes a, Lanes b) { return _mm512_and_si512(a, b); }

INLINE Lanes add_if_greater(Lanes sum, int amount, Lanes a, Lanes b) {
    const Lanes amounts = _mm512_set1_epi16((short)amount);
    return _mm512_mask_add_epi16(sum, _mm512_cmpgt_epi16_mask(a, b), sum, amounts);
}

INLINE Lanes load_samples(const unsigned char *from, int bytes) {
    return bytes == 1 ? _mm512_cvtepu8_epi16(_mm256_loadu_si256((const __m256i *)from))
                      : _mm512_loadu_si512(from);
}

INLINE void store_samples(unsigned char *to, int bytes, Lanes samples) {
    if (bytes == 1) _mm256_storeu_si256((__m256i *)to, _mm512_cvtepi16_epi8(samples));
    else _mm512_storeu_si512(to, samples);
}

INLINE Lanes shuffle(Lanes a, __m128i indices) {
    return _mm512_shuffle_epi8(a, _mm512_broadcast_i32x4(indices));
}

INLINE Lanes with_fourth_bytes(Lanes a, Lanes b) {
    return _mm512_mask_blend_epi8(0x8888888888888888, a, b);
}

INLINE Lanes from_parts(const __m128i parts[PARTS]) {
    const Lanes two = _mm512_inserti32x4(_mm512_castsi128_si512(parts[0]), parts[1], 1);
    return _mm512_inserti32x4(_mm512_inserti32x4(two, parts[2], 2), parts[3], 3);
}

INLINE void to_parts(Lanes a, __m128i parts[PARTS]) {
    parts[0] = _mm512_castsi512_si128(a);
    parts[1] = _mm512_extracti32x4_epi32(a, 1);
    parts[2] = _mm512_extracti32x4_epi32(a, 2);
    parts[3] = _mm512_extracti32x4_epi32(a, 3);
}

#include "x86.h"

#include "vector_rows.h"

const InstructionSet AVX512 = {"avx512", ROUTINES};
#endif
