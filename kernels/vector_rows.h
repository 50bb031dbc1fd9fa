/* An InstructionSet's routines, for any vector of LANES pixels.
 *
 * Beyond what pixel.h needs, the including file defines TARGET, and load_samples and store_samples,
 * which move one byte or two adjacent bytes for each lane, and load_deep_pairs, which gives each
 * lane the first and the second of two deep samples. No load or store strays past its lanes.
 */

#include "pixel.h"
#include "table_loops.h"

/* How many vectors of pixels are located before any is looked up. These are two long chains of
 * dependent instructions, which run faster apart. */
enum { BATCH = 8 };

INLINE void whole_vectors(const Table *table, const unsigned char *source, unsigned char *target,
                          long long vectors, int channels) {
    const int step = LANES * channels;
    for (long long left = vectors; left > 0; left -= BATCH) {
        const int count = left < BATCH ? (int)left : BATCH;
        Place places[BATCH];
        for (int i = 0; i < count; i++) {
            places[i] = locate_pixels(table, source + i * step, channels);
        }
        for (int i = 0; i < count; i++, source += step, target += step) {
            prefetch(source, BYTES_AHEAD);
            prefetch(target, BYTES_AHEAD);
            weigh_pixels(table->edges, places[i].starts, places[i].weights, source, target,
                         channels);
        }
    }
}

static TARGET void packed_row(const Table *shared_table, const unsigned char *source,
                              unsigned char *target, long long width, int channels) {
    /* The stores cannot alias a local copy, so its values stay in registers. */
    const Table table = *shared_table;
    if (channels == 3) whole_vectors(&table, source, target, width / LANES, 3);
    else whole_vectors(&table, source, target, width / LANES, 4);
    const size_t rest = (size_t)(width % LANES) * channels, done = (size_t)width * channels - rest;
    if (rest) {
        unsigned char vector[4 * LANES] = {0};
        memcpy(vector, source + done, rest);
        packed_row(shared_table, vector, vector, LANES, channels);
        memcpy(target + done, vector, rest);
    }
}

INLINE Chroma load_chroma(const unsigned char *const rows[3], long long x, int deep) {
    Chroma chroma;
    for (int row = 0; row < 3; row++) {
        for (int i = 0; i < 3; i++) {
            const Lanes samples = load_samples(rows[row] + (1 + deep) * (x + i - 1), 1 + deep);
            chroma.at[row][i] = deep ? mask(samples, DEEP_MASK) : samples;
        }
    }
    return chroma;
}

INLINE void load_luma(const unsigned char *row, long long x, int deep, Lanes pair[2]) {
    prefetch(row + (2 << deep) * x, BYTES_AHEAD);
    if (deep) {
        load_deep_pairs(row + 4 * x, pair);
        return;
    }
    const Lanes both_bytes = load_samples(row + 2 * x, 2);
    pair[0] = mask(both_bytes, 255);
    pair[1] = shift_right(both_bytes, 8);
}

INLINE void locate_blocks(const Table *table, const Decoder *decoder, const BlockRow *row,
                          Layouts layouts, long long x, Place places[BLOCK_COLORS]) {
    Lanes y[4];
    for (int i = 0; i < 2; i++) load_luma(row->y[i], x, layouts.deep, y + 2 * i);
    const Chroma u = load_chroma(row->u, x, layouts.deep), v = load_chroma(row->v, x, layouts.deep);
    Ycbcr colors[BLOCK_COLORS];
    block_colors(layouts.deep, y, &u, &v, colors);
    for (int i = 0; i < 4; i++) {
        places[i] = locate_ycbcr(table, decoder, colors[i].y, colors[i].cb, colors[i].cr);
    }
    if (layouts.packed) return;
    places[4] = locate_ycbcr(table, decoder, colors[4].y, colors[4].cb, colors[4].cr);
}

/* A vector holds every other pixel of a row, so two are weighed and then interleaved. */
INLINE void store_pixels(const Table *table, const BlockRow *row, long long x,
                         const Place places[BLOCK_COLORS]) {
    unsigned char opaque[4 * LANES];
    memset(opaque, 255, sizeof opaque);
    unsigned pixels[4][LANES];
    for (int i = 0; i < 4; i++) {
        weigh_pixels(table->edges, places[i].starts, places[i].weights, opaque,
                     (unsigned char *)pixels[i], 4);
    }
    for (int i = 1; i >= 0; i--) { /* the top row last, as scalar.h explains */
        unsigned char *to = row->new_y[i] + 8 * x;
        for (int line = 0; line < 8 * LANES; line += 64) prefetch(to + line, BYTES_AHEAD);
        for (int lane = 0; lane < LANES; lane++) {
            memcpy(to + 8 * lane, &pixels[2 * i][lane], 4);
            memcpy(to + 8 * lane + 4, &pixels[2 * i + 1][lane], 4);
        }
    }
}

/* This table's nodes hold Y′CbCr, so nothing is left to convert. */
INLINE void store_blocks(const Table *table, const BlockRow *row, long long x,
                         const Place places[BLOCK_COLORS]) {
    Lanes y[4];
    for (int i = 0; i < 4; i++) {
        y[i] = weigh_channel(table->edges, places[i].starts, places[i].weights);
    }
    const Lanes u = weigh_channel(table->edges + 1, places[4].starts, places[4].weights);
    const Lanes v = weigh_channel(table->edges + 2, places[4].starts, places[4].weights);
    for (int i = 1; i >= 0; i--) {
        prefetch(row->new_y[i] + 2 * x, BYTES_AHEAD);
        store_samples(row->new_y[i] + 2 * x, 2, add(y[2 * i], shift_left(y[2 * i + 1], 8)));
    }
    store_samples(row->new_u + x, 1, u);
    store_samples(row->new_v + x, 1, v);
}

INLINE void inner_blocks(const Table *table, const Decoder *decoder, const BlockRow *row,
                         Layouts layouts, long long first, long long end) {
    for (long long next = first; next < end; next += LANES) {
        const long long x = next + LANES <= end ? next : end - LANES; /* the last two overlap */
        Place places[BLOCK_COLORS];
        locate_blocks(table, decoder, row, layouts, x, places);
        if (layouts.packed) store_pixels(table, row, x, places);
        else store_blocks(table, row, x, places);
    }
}

static TARGET int block_row(const Table *shared_table, const Decoder *shared_decoder,
                            const BlockRow *row, long long first, long long end) {
    if (end - first < LANES) return 0;
    const Table table = *shared_table;
    const Decoder decoder = *shared_decoder;
    /* Each depth gets a loop of its own, in which its shifts are constants. */
    const int packed = row->layouts.packed;
    if (row->layouts.deep) inner_blocks(&table, &decoder, row, (Layouts){1, packed}, first, end);
    else inner_blocks(&table, &decoder, row, (Layouts){0, packed}, first, end);
    return 1;
}

static TARGET void look_up_nodes(const Table *shared_table, const unsigned char *positions,
                                 int count, unsigned *nodes) {
    if (LANES > 1 && count < LANES) {
        PORTABLE.look_up_nodes(shared_table, positions, count, nodes);
        return;
    }
    const Table table = *shared_table;
    const Lanes top = splat((table.size - 1) << WEIGHT_BITS);
    for (int next = 0; next < count; next += LANES) {
        const int first = next + LANES <= count ? next : count - LANES; /* the last two overlap */
        Lanes position[3];
        for (int axis = 0; axis < 3; axis++) {
            const Lanes given = load_samples(positions + 2 * (axis * count + first), 2);
            position[axis] = minimum(maximum(given, splat(0)), top);
        }
        const Place place = locate(&table, position);
        unsigned char values[3][2 * LANES];
        for (int c = 0; c < 3; c++) {
            const Lanes sums = weigh_channel(table.edges + c, place.starts, place.weights);
            store_samples(values[c], 2, sums);
        }
        unsigned *node = nodes + 3 * first;
        for (int i = 0; i < LANES; i++) {
            for (int c = 0; c < 3; c++) *node++ = values[c][2 * i] | values[c][2 * i + 1] << 8;
        }
    }
}
