/* The tables and matrices that livecvd/backends/fixed_point.py prepares for the kernels.
 *
 * NVRTC has no system headers, so the files that CUDA shares use only built-in types. */
#ifndef LIVECVD_FIXED_POINT_H
#define LIVECVD_FIXED_POINT_H

enum {
    MAX_TABLE_SIZE = 65,
    WEIGHT_BITS = 8,           /* the fraction bits of a position, whose unit is a cell */
    SUM_BITS = WEIGHT_BITS + 2 /* of a weighted sum of nodes, which count quarter code values */
};

/* An edge joins a node to the next in red, green or blue. It is a word for each channel, with the
 * value at its start in the lower half and that at its end in the upper. A tetrahedron's four
 * corners are the ends of two edges, so two loads fetch them, ready for an instruction that
 * multiplies and adds pairs.
 *
 * The edges are indexed by the start's red, the edge's axis, and the start's green and blue. Colors
 * on top of the cube read beyond them, at weight 0, so there is room for two more reds. */
enum { AXES = 3, EDGE_WORDS = 3, SPARE_REDS = 2 };

typedef struct {
    const unsigned *edges;
    int size;
    int blue_first; /* whether the input's channels are blue, green, red */
} Table;

/* A rectangle of pixels, without its right and bottom edges. A pixel belongs to the last area that
 * holds it, or else to the first, whose own edges count for nothing. So no edge can be unsafe.
 *
 * From 8-bit planes to planes, a table may have no edges, and then samples are left as they are. */
typedef struct {
    Table table;
    int left, top, right, bottom;
} Area;

/* Factors, in 32768ths, from Y′ times 128 and from Cb and Cr about neutral times 256, to R′G′B′ in
 * 16384ths. */
typedef struct {
    short offset, luma, red_v, green_u, green_v, blue_u;
} Decoder;

#endif
