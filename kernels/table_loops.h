/* An InstructionSet's routines for whole tables, which may change with every frame. They are plain
 * loops, which compilers turn into the vectors of the including file's TARGET.
 * livecvd/backends/fixed_point.py packs a table with the same arithmetic in NumPy. */

enum {
    ONE = 1 << 16,   /* in levels */
    FACTOR_BITS = 5, /* the fraction bits of an Encoder's factors */
    GRAY_LEVELS = 32,
    TOP_NODE = 255 * 4 + 2,
    NODE_BATCH = 256
};

/* ONE is a power of two, so the product is exact and a fused multiply-add changes nothing. */
INLINE int level(float value) {
    const float scaled = value * (float)ONE + 0.5f, raised = scaled > 0.5f ? scaled : 0.5f;
    return (int)(raised < (float)ONE ? raised : (float)ONE);
}

/* Sums are unsigned, so that no factors can overflow. */
INLINE unsigned encoded(const int row[4], unsigned red, unsigned green, unsigned blue) {
    const unsigned sum = red * row[0] + green * row[1] + blue * row[2] + row[3];
    const int node = (int)(sum / (ONE << FACTOR_BITS));
    return (unsigned)(node < TOP_NODE ? node : TOP_NODE);
}

/* A gray that is off by a method's rounding errors must not round to a tint. */
INLINE int evened(int channel, int green) {
    return channel - green < GRAY_LEVELS && green - channel < GRAY_LEVELS ? green : channel;
}

static TARGET void encode_nodes(const float *srgb, int size, const Encoder *shared_encoder,
                                unsigned *nodes) {
    const Encoder encoder = *shared_encoder;
    const int count = size * size * size;
    /* A step at a time, over short planes, so that compilers use vectors. */
    for (int first = 0; first < count; first += NODE_BATCH) {
        const int length = count - first < NODE_BATCH ? count - first : NODE_BATCH;
        int levels[3][NODE_BATCH];
        unsigned values[3][NODE_BATCH];
        for (int c = 0; c < 3; c++) {
            const float *plane = srgb + c * count + first;
            for (int i = 0; i < length; i++) levels[c][i] = level(plane[i]);
        }
        const int diagonal = size * size + size + 1;
        for (int i = (diagonal - first % diagonal) % diagonal; i < length; i += diagonal) {
            levels[0][i] = evened(levels[0][i], levels[1][i]);
            levels[2][i] = evened(levels[2][i], levels[1][i]);
        }
        for (int c = 0; c < 3; c++) {
            for (int i = 0; i < length; i++) {
                values[c][i] = encoded(encoder.rows[c], levels[0][i], levels[1][i], levels[2][i]);
            }
        }
        unsigned *node = nodes + 3 * first;
        for (int i = 0; i < length; i++, node += 3) {
            for (int c = 0; c < 3; c++) node[c] = values[c][i];
        }
    }
}

static TARGET void join_nodes(const unsigned *nodes, int size, unsigned *edges) {
    const int slab = size * size * EDGE_WORDS, steps[AXES] = {slab, size * EDGE_WORDS, EDGE_WORDS};
    for (int red = 0; red < size; red++, nodes += slab) {
        for (int axis = 0; axis < AXES; axis++, edges += slab) {
            const unsigned *ends = nodes + steps[axis];
            for (int i = 0; i < slab; i++) edges[i] = nodes[i] | ends[i] << 16;
        }
    }
    memset(edges, 0, (size_t)SPARE_REDS * AXES * slab * sizeof *edges);
}

INLINE int float_bits(float value) {
    int bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* x to the power of −1/n, for n of 3 or 5. A float's bits are nearly its logarithm, which gives a
 * guess within 7%, and each of Newton's steps doubles the digits. */
INLINE float inverse_root(float x, int n) {
    const float one = (float)(127 << 23) - 0.045f * (1 << 23);
    const int guess = (int)(one + (one - (float)float_bits(x)) * (1.0f / (float)n));
    float root;
    memcpy(&root, &guess, sizeof root);
    UNROLLED for (int step = 0; step < 3; step++) {
        const float square = root * root, power = square * root * (n == 5 ? square : 1.0f);
        root += root * (1.0f / (float)n) * (1.0f - x * power);
    }
    return root;
}

/* These two are srgb_to_linear_rgb and compress of livecvd/color/spaces.py. */
INLINE float to_linear(float srgb) {
    const float knee = 0.04045f, upper = srgb > knee ? srgb : knee;
    const float base = (upper + 0.055f) * (1 / 1.055f), part = base * inverse_root(base, 5);
    return part * part * part + (srgb - upper) * (1 / 12.92f);
}

INLINE float compress(float relative) {
    const float knee = 216 / 24389.0f, upper = relative > knee ? relative : knee;
    const float root = inverse_root(upper, 3);
    return upper * root * root + (relative - upper) * (841 / 108.0f);
}

static TARGET float lab_nodes(const float *srgb, int count, const float to_xyz[9], const float *old,
                              float *lab) {
    int farthest = 0; /* as bits, whose order is that of floats that are not negative */
    for (int first = 0; first < count; first += NODE_BATCH) {
        const int length = count - first < NODE_BATCH ? count - first : NODE_BATCH;
        float rgb[3][NODE_BATCH], f[3][NODE_BATCH], squares[NODE_BATCH] = {0};
        for (int c = 0; c < 3; c++) {
            const float *plane = srgb + c * count + first;
            for (int i = 0; i < length; i++) rgb[c][i] = to_linear(plane[i]);
        }
        for (int c = 0; c < 3; c++) {
            const float red = to_xyz[3 * c], green = to_xyz[3 * c + 1], blue = to_xyz[3 * c + 2];
            for (int i = 0; i < length; i++) {
                f[c][i] = compress(red * rgb[0][i] + green * rgb[1][i] + blue * rgb[2][i]);
            }
        }
        for (int i = 0; i < length; i++) {
            const float x = f[0][i], y = f[1][i], z = f[2][i];
            f[0][i] = 116 * y - 16, f[1][i] = 500 * (x - y), f[2][i] = 200 * (y - z);
        }
        for (int c = 0; c < 3; c++) {
            memcpy(lab + c * count + first, f[c], length * sizeof *lab);
            const float *plane = old + c * count + first;
            for (int i = 0; i < length; i++) {
                squares[i] += (f[c][i] - plane[i]) * (f[c][i] - plane[i]);
            }
        }
        for (int i = 0; i < length; i++) {
            const int bits = float_bits(squares[i]);
            farthest = bits > farthest ? bits : farthest;
        }
    }
    float square;
    memcpy(&square, &farthest, sizeof square);
    return square;
}
