/* Finds the area of any one pixel, and recolors any one block of a 4:2:0 frame: for portable C and
 * for CUDA. */

/* The area of a pixel, and a column up to which those to its right have the same. */
typedef struct {
    int area;
    long long end;
} Run;

INLINE Run run_from(const Area *areas, int count, long long x, long long y, long long width) {
    Run run = {count - 1, width};
    for (; run.area > 0; run.area--) {
        const Area *area = areas + run.area;
        if (y < area->top || y >= area->bottom || x >= area->right) continue;
        const long long edge = x < area->left ? area->left : area->right;
        if (edge < run.end) run.end = edge;
        if (x >= area->left) break;
    }
    return run;
}

INLINE unsigned char *nearest_row(Plane plane, long long row, long long rows) {
    return plane.data + (row < 0 ? 0 : row < rows ? row : rows - 1) * plane.stride;
}

/* An odd last row or column stands in for the one that is missing. A block is written from its last
 * pixel to its first, so that the true pixel's result is the one that stays. */
INLINE BlockRow block_row(const Planes *source, const Planes *target, Layouts layouts,
                          long long width, long long height, long long index) {
    const long long chroma_height = (height + 1) / 2;
    BlockRow row;
    for (int i = 0; i < 2; i++) {
        row.y[i] = nearest_row(source->y, 2 * index + i, height);
        row.new_y[i] = nearest_row(target->y, 2 * index + i, height);
    }
    for (int i = 0; i < 3; i++) {
        row.u[i] = nearest_row(source->u, index + i - 1, chroma_height);
        row.v[i] = nearest_row(source->v, index + i - 1, chroma_height);
    }
    row.new_u = layouts.packed ? 0 : nearest_row(target->u, index, chroma_height);
    row.new_v = layouts.packed ? 0 : nearest_row(target->v, index, chroma_height);
    row.top = 2 * index;
    row.bottom = 2 * index + 1 < height ? 2 * index + 1 : 2 * index;
    row.width = width;
    row.layouts = layouts;
    return row;
}

INLINE Lanes sample_at(const unsigned char *row, long long x, int deep) {
    return deep ? (row[2 * x] | row[2 * x + 1] << 8) & DEEP_MASK : row[x];
}

INLINE Chroma nearest_chroma(const unsigned char *const rows[3], long long x, long long width,
                             int deep) {
    const long long columns[3] = {x > 0 ? x - 1 : x, x, 2 * x + 2 < width ? x + 1 : x};
    Chroma chroma;
    for (int i = 0; i < 9; i++) {
        chroma.at[i / 3][i % 3] = sample_at(rows[i / 3], columns[i % 3], deep);
    }
    return chroma;
}

INLINE unsigned char new_sample(const Table *table, Place place, int channel, Lanes old) {
    if (!table->edges) return (unsigned char)old;
    return (unsigned char)weigh_channel(table->edges + channel, place.starts, place.weights);
}

/* Each pixel has its own area's table, and the block's chroma has that of its top left pixel. */
INLINE void recolor_one_block(const Area *areas, int count, const Decoder *decoder,
                              const BlockRow *row, long long x) {
    const int deep = row->layouts.deep;
    const long long columns[2] = {2 * x, 2 * x + 1 < row->width ? 2 * x + 1 : 2 * x};
    const Chroma u = nearest_chroma(row->u, x, row->width, deep);
    const Chroma v = nearest_chroma(row->v, x, row->width, deep);
    Lanes y[4];
    for (int i = 0; i < 4; i++) y[i] = sample_at(row->y[i / 2], columns[i % 2], deep);
    Ycbcr colors[BLOCK_COLORS];
    block_colors(deep, y, &u, &v, colors);
    const Table *table = 0;
    for (int i = 3; i >= 0; i--) {
        const long long column = columns[i % 2], line = i / 2 ? row->bottom : row->top;
        table = &areas[run_from(areas, count, column, line, row->width).area].table;
        const Place place = locate_ycbcr(table, decoder, colors[i].y, colors[i].cb, colors[i].cr);
        if (row->layouts.packed) {
            const unsigned char opaque[4] = {0, 0, 0, 255};
            unsigned char *pixel = row->new_y[i / 2] + 4 * column;
            weigh_pixels(table->edges, place.starts, place.weights, opaque, pixel, 4);
        } else {
            row->new_y[i / 2][column] = new_sample(table, place, 0, y[i]);
        }
    }
    if (row->layouts.packed) return;
    const Place place = locate_ycbcr(table, decoder, colors[4].y, colors[4].cb, colors[4].cr);
    row->new_u[x] = new_sample(table, place, 1, u.at[1][1]);
    row->new_v[x] = new_sample(table, place, 2, v.at[1][1]);
}
