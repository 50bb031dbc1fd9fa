/* Eight pixels at a time, for x86 processors that lack AVX2. x86.h has most of the operations. */

#include "instruction_sets.h"

#ifdef HAVE_X86_64
#include <immintrin.h>

#define TARGET COMPILED_FOR("sse4.1")
#define INLINE ALWAYS_INLINE TARGET
#define WIDE(operation) _mm_##operation

typedef __m128i Lanes;
enum { LANES = 8, PARTS = 1 };

INLINE Lanes both(Lanes a, Lanes b) { return _mm_and_si128(a, b); }

INLINE Lanes add_if_greater(Lanes sum, int amount, Lanes a, Lanes b) {
    return _mm_add_epi16(sum, both(_mm_cmpgt_epi16(a, b), _mm_set1_epi16((short)amount)));
}

INLINE Lanes load_samples(const unsigned char *from, int bytes) {
    return bytes == 1 ? _mm_cvtepu8_epi16(_mm_loadl_epi64((const __m128i *)from))
                      : _mm_loadu_si128((const __m128i *)from);
}

INLINE void store_samples(unsigned char *to, int bytes, Lanes samples) {
    if (bytes == 1) _mm_storel_epi64((__m128i *)to, _mm_packus_epi16(samples, samples));
    else _mm_storeu_si128((__m128i *)to, samples);
}

INLINE Lanes shuffle(Lanes a, __m128i indices) { return _mm_shuffle_epi8(a, indices); }

INLINE Lanes with_fourth_bytes(Lanes a, Lanes b) {
    return _mm_blendv_epi8(b, a, _mm_set1_epi32(0xFFFFFF));
}

INLINE Lanes from_parts(const __m128i parts[PARTS]) { return parts[0]; }
INLINE void to_parts(Lanes a, __m128i parts[PARTS]) { parts[0] = a; }

#include "x86.h"

#include "vector_rows.h"

const InstructionSet SSE41 = {"sse4.1", ROUTINES};
#endif
