/* Sixteen pixels at a time. x86.h has most of the operations. */

#include "instruction_sets.h"

#ifdef HAVE_X86_64
#include <immintrin.h>

#define TARGET COMPILED_FOR("avx2")
#define INLINE ALWAYS_INLINE TARGET
#define WIDE(operation) _mm256_##operation

typedef __m256i Lanes;
enum { LANES = 16, PARTS = 2 };

INLINE Lanes both(Lanes a, Lanes b) { return _mm256_and_si256(a, b); }

INLINE Lanes add_if_greater(Lanes sum, int amount, Lanes a, Lanes b) {
    return _mm256_add_epi16(sum, both(_mm256_cmpgt_epi16(a, b), _mm256_set1_epi16((short)amount)));
}

INLINE Lanes load_samples(const unsigned char *from, int bytes) {
    return bytes == 1 ? _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)from))
                      : _mm256_loadu_si256((const __m256i *)from);
}

INLINE void store_samples(unsigned char *to, int bytes, Lanes samples) {
    const __m128i low = _mm256_castsi256_si128(samples),
                  high = _mm256_extracti128_si256(samples, 1);
    if (bytes == 1) _mm_storeu_si128((__m128i *)to, _mm_packus_epi16(low, high));
    else _mm256_storeu_si256((__m256i *)to, samples);
}

INLINE Lanes shuffle(Lanes a, __m128i indices) {
    return _mm256_shuffle_epi8(a, _mm256_broadcastsi128_si256(indices));
}

INLINE Lanes with_fourth_bytes(Lanes a, Lanes b) {
    return _mm256_blendv_epi8(b, a, _mm256_set1_epi32(0xFFFFFF));
}

INLINE Lanes from_parts(const __m128i parts[PARTS]) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(parts[0]), parts[1], 1);
}

INLINE void to_parts(Lanes a, __m128i parts[PARTS]) {
    parts[0] = _mm256_castsi256_si128(a);
    parts[1] = _mm256_extracti128_si256(a, 1);
}

#include "x86.h"

#include "vector_rows.h"

const InstructionSet AVX2 = {"avx2", ROUTINES};
#endif
