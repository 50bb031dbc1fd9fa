/* The routines that each instruction set provides, and which sets this processor has. */
#ifndef LIVECVD_INSTRUCTION_SETS_H
#define LIVECVD_INSTRUCTION_SETS_H

#include <string.h>

#include "fixed_point.h"
#include "planes.h"

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define HAVE_X86_64
#elif defined(__AARCH64EL__) || defined(_M_ARM64)
#define HAVE_AARCH64
#endif

/* Each function names its own instruction set, so that every file builds with the same flags. */
#if defined(__GNUC__) || defined(__clang__)
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define COMPILED_FOR(features) __attribute__((target(features)))
#elif defined(_MSC_VER)
#define ALWAYS_INLINE static __forceinline
#define COMPILED_FOR(features)
#else
#define ALWAYS_INLINE static inline
#define COMPILED_FOR(features)
#endif

/* For loops of up to four turns. GCC would leave the longer ones rolled, at half the speed. */
#if defined(__GNUC__) || defined(__clang__)
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define UNROLLED
#endif

enum { BYTES_AHEAD = 2048 };

/* Starts fetching what lies some bytes beyond an address, which need not be valid memory. */
ALWAYS_INLINE void prefetch(const void *address, size_t beyond) {
#if defined(__GNUC__) || defined(__clang__)
    __builtin_prefetch((const void *)((size_t)address + beyond));
#else
    (void)address, (void)beyond;
#endif
}

/* One lane's edge, from a little-endian vector of starts in memory. Loads are what limits the
 * kernels, so two lanes share one. */
ALWAYS_INLINE const unsigned *edge_at(const unsigned *edges, const void *starts, int lane) {
    unsigned long long two;
    memcpy(&two, (const char *)starts + lane / 2 * sizeof two, sizeof two);
    return edges + (lane % 2 ? two >> 32 : two & 0xFFFFFFFF);
}

/* For each channel of a node: the factors of red, green and blue, and an offset. */
typedef struct {
    int rows[3][4];
} Encoder;

typedef struct {
    const char *name;
    /* The target may be the source. */
    void (*packed_row)(const Table *table, const unsigned char *source, unsigned char *target,
                       long long width, int channels);
    /* For blocks that have a neighbor on either side. Gives 0 if they are too few for a vector. */
    int (*block_row)(const Table *table, const Decoder *decoder, const BlockRow *row,
                     long long first, long long end);
    /* Fills nodes with what a table has at three planes of 16-bit positions. */
    void (*look_up_nodes)(const Table *table, const unsigned char *positions, int count,
                          unsigned *nodes);
    /* Fills size³ nodes from three planes. Values outside 0..1 are clipped, and NaN counts as 0. */
    void (*encode_nodes)(const float *srgb, int size, const Encoder *encoder, unsigned *nodes);
    /* Fills all the edges that fixed_point.h describes, the spare ones included. */
    void (*join_nodes)(const unsigned *nodes, int size, unsigned *edges);
    /* Fills three planes with CIELAB, and gives the largest squared distance from the `old` ones,
     * which may be the same planes. `to_xyz` gives white as 1, 1, 1. */
    float (*lab_nodes)(const float *srgb, int count, const float to_xyz[9], const float *old,
                       float *lab);
} InstructionSet;

#define ROUTINES packed_row, block_row, look_up_nodes, encode_nodes, join_nodes, lab_nodes

extern const InstructionSet AVX512, AVX2, SSE41, NEON, PORTABLE;

enum { MAX_INSTRUCTION_SETS = 4 };

/* Lists the usable sets, fastest first, and gives their number. The last is "portable". */
int usable_instruction_sets(const InstructionSet *sets[MAX_INSTRUCTION_SETS]);

#endif
