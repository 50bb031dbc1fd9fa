/* One pixel at a time, in plain C, for any processor. */

#include "instruction_sets.h"

#define TARGET
#define INLINE ALWAYS_INLINE

#include "one_lane.h"

enum { LANES = 1 };

INLINE Lanes load_samples(const unsigned char *from, int bytes) {
    return bytes == 1 ? from[0] : from[0] | from[1] << 8;
}

INLINE void load_deep_pairs(const unsigned char *from, Lanes samples[2]) {
    for (int i = 0; i < 2; i++) samples[i] = mask(load_samples(from + 2 * i, 2), DEEP_MASK);
}

INLINE void store_samples(unsigned char *to, int bytes, Lanes samples) {
    for (int i = 0; i < bytes; i++) to[i] = (unsigned char)shift_right(samples, 8 * i);
}

#include "vector_rows.h"

const InstructionSet PORTABLE = {"portable", ROUTINES};
