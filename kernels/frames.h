/* Recolors a range of a frame's rows. Ranges are independent, so threads can share a frame. */
#ifndef LIVECVD_FRAMES_H
#define LIVECVD_FRAMES_H

#include "instruction_sets.h"

enum { MAX_AREAS = 64 };

typedef struct {
    int count;
    Area each[MAX_AREAS];
} Areas;

typedef struct {
    const InstructionSet *set;
    Areas areas;
    long long width;
    int channels; /* 3 or 4 */
    const unsigned char *source;
    long long row_stride, pixel_stride, channel_stride;
    Plane target;
    unsigned char keeps_grays[MAX_AREAS]; /* for each area, and never wrong if 0 */
} PackedJob;

typedef struct {
    const InstructionSet *set;
    Areas areas;
    Decoder decoder;
    long long width, height;
    Planes source, target;
    Layouts layouts;
} Yuv420Job;

/* Fills in the job's `keeps_grays`. */
void try_grays(PackedJob *job);

void recolor_packed_rows(const void *packed_job, long long first, long long end);

/* These rows are of 2 × 2 blocks. */
void recolor_yuv420_rows(const void *yuv420_job, long long first, long long end);

#endif
