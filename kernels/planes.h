/* Where the samples of a 4:2:0 frame are. Shared with CUDA. */
#ifndef LIVECVD_PLANES_H
#define LIVECVD_PLANES_H

/* The samples of a row are adjacent. The stride from row to row may be anything. */
typedef struct {
    unsigned char *data;
    long long stride;
} Plane;

typedef struct {
    Plane y, u, v;
} Planes;

/* A source has 8 bits a sample, or is deep: 10 bits in two bytes, low byte first. A target is three
 * planes of 8 bits, or is packed: then its `y` has four bytes a pixel, and it has no `u` or `v`. */
typedef struct {
    int deep, packed;
} Layouts;

enum { DEEP_MASK = 1023 };

/* All that one row of 2 × 2 blocks reads and writes. */
typedef struct {
    const unsigned char *y[2], *u[3], *v[3]; /* chroma rows: above, own, below */
    unsigned char *new_y[2], *new_u, *new_v;
    long long top, bottom; /* its two rows of pixels, which at an odd height may be one */
    long long width;       /* in luma samples */
    Layouts layouts;
} BlockRow;

#endif
