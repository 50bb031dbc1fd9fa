/* The per-pixel arithmetic, written once for CUDA and for every instruction set.
 *
 * The including file first defines INLINE, the type `Lanes` (one 16-bit integer for each pixel
 * handled at once) and the operations on it that one_lane.h documents. */

/* Tetrahedral interpolation. With a color's fractions of its cell sorted, f1 ≥ f2 ≥ f3,
 *
 *     sum = (1 − f1)·c0 + (f1 − f2)·c1 + (f2 − f3)·c2 + f3·c3
 *
 * where c0 to c3 are the corners met by stepping along the axes in that order. */
typedef struct {
    Words starts[2];  /* of the edges from c0 to c1 and from c2 to c3, as indices of words */
    Words weights[2]; /* of those edges' ends */
} Place;

INLINE Place locate(const Table *table, const Lanes position[3]) {
    const int size = table->size;
    Lanes cell[3], fraction[3];
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = shift_right(position[axis], WEIGHT_BITS);
        fraction[axis] = mask(position[axis], (1 << WEIGHT_BITS) - 1);
    }
    const Lanes red = fraction[0], green = fraction[1], blue = fraction[2];
    const Lanes lesser = minimum(red, green), greater = maximum(red, green);
    const Lanes f1 = maximum(greater, blue), f3 = minimum(lesser, blue);
    const Lanes f2 = maximum(lesser, minimum(greater, blue));

    /* An edge's index would overflow a lane, so the part that red gives is kept apart. Each edge is
     * first taken to be red, then moved on to green and to blue where it is not. A tie may go
     * either way, since the corner in doubt has weight 0. */
    const int blue_step = 1, green_step = size, axis_step = size * size,
              red_step = AXES * axis_step;
    const Lanes slab = multiply(cell[0], AXES), node = add(multiply(cell[1], size), cell[2]);
    Lanes first = add_if_greater(node, axis_step, f1, red);
    first = add_if_greater(first, axis_step, f1, greater);
    Lanes last = add(node, splat(green_step + blue_step));
    last = add_if_greater(last, axis_step + red_step - green_step, red, f3);
    last = add_if_greater(last, axis_step + green_step - blue_step, lesser, f3);

    const Place place = {{weighted_sum(slab, axis_step * EDGE_WORDS, first, EDGE_WORDS),
                          weighted_sum(slab, axis_step * EDGE_WORDS, last, EDGE_WORDS)},
                         {pair(subtract(splat(1 << WEIGHT_BITS), f1), subtract(f1, f2)),
                          pair(subtract(f2, f3), f3)}};
    return place;
}

INLINE Place locate_pixels(const Table *table, const unsigned char *from, int channels) {
    Lanes codes[3], position[3];
    load_pixels(from, channels, codes);
    for (int axis = 0; axis < 3; axis++) {
        const Lanes code = table->blue_first ? codes[2 - axis] : codes[axis];
        /* 257 stands for 65536 / 255. With the rounding, code value 255 meets the last node. */
        position[axis] = scale(shift_left(code, 15 - WEIGHT_BITS), (table->size - 1) * 257);
    }
    return locate(table, position);
}

/* Y′ is times 128, and Cb and Cr are about neutral and times 256. */
INLINE Place locate_ycbcr(const Table *table, const Decoder *decoder, Lanes y, Lanes cb, Lanes cr) {
    const Lanes luma = add(scale(y, decoder->luma), splat(decoder->offset));
    Lanes position[3] = {scale(cr, decoder->red_v),
                         add(scale(cb, decoder->green_u), scale(cr, decoder->green_v)),
                         scale(cb, decoder->blue_u)};
    for (int axis = 0; axis < 3; axis++) {
        /* Doubled, a value is in 32768ths, and saturates at the top of the cube. */
        const Lanes value = maximum(add_saturating(luma, position[axis]), splat(0));
        position[axis] = scale(add_saturating(value, value), (table->size - 1) << WEIGHT_BITS);
    }
    return locate(table, position);
}

enum { BLOCK_COLORS = 5 };

/* A chroma sample amid its eight neighbors. At the frame's edge a sample is its own neighbor. */
typedef struct {
    Lanes at[3][3]; /* by row and column */
} Chroma;

/* Sixteen times the value a quarter of the way to a neighbor. The taps −1, 13, 4 give edges as
 * smooth as bicubic interpolation does, from three samples where that needs four. */
INLINE Lanes toward(Lanes neighbor, Lanes center, Lanes opposite) {
    return add_saturating(multiply(center, 13), subtract(shift_left(neighbor, 2), opposite));
}

/* Chroma at a block's four pixels and then at its center, about neutral and times 256. A deep
 * sample counts quarters of an ordinary one. */
INLINE void upsample(const Chroma *chroma, int deep, Lanes values[BLOCK_COLORS]) {
    const int neutral = deep ? 512 : 128;
    for (int row = 0; row < 2; row++) {
        Lanes line[3];
        for (int i = 0; i < 3; i++) {
            line[i] = toward(chroma->at[2 * row][i], chroma->at[1][i], chroma->at[2 - 2 * row][i]);
            line[i] = subtract(line[i], splat(16 * neutral));
            if (deep) line[i] = scale(line[i], 32768 / 4);
        }
        for (int column = 0; column < 2; column++) {
            values[2 * row + column] = toward(line[2 * column], line[1], line[2 - 2 * column]);
        }
    }
    values[4] = shift_left(subtract(chroma->at[1][1], splat(neutral)), 8 - 2 * deep);
}

/* In the units that locate_ycbcr takes. */
typedef struct {
    Lanes y, cb, cr;
} Ycbcr;

/* A 2 × 2 block has five colors: each pixel's, which gives its new luma, and the whole block's,
 * which gives the new chroma. So chroma is never filtered on its way through. A packed target
 * needs only the first four. */
INLINE void block_colors(int deep, const Lanes y[4], const Chroma *u, const Chroma *v,
                         Ycbcr colors[BLOCK_COLORS]) {
    const int luma_shift = 7 - 2 * deep;
    Lanes cb[BLOCK_COLORS], cr[BLOCK_COLORS];
    upsample(u, deep, cb);
    upsample(v, deep, cr);
    const Lanes mean = shift_left(add(add(y[0], y[1]), add(y[2], y[3])), luma_shift - 2);
    for (int i = 0; i < BLOCK_COLORS; i++) {
        colors[i].y = i < 4 ? shift_left(y[i], luma_shift) : mean;
        colors[i].cb = cb[i];
        colors[i].cr = cr[i];
    }
}
