/* Walks a frame's rows, an area's run of pixels at a time.
 *
 * Most of a page is gray, or the same as the row above, and needs no look-up: its result is a copy.
 * Rows are searched for such chunks, which changes no byte of the result. */

#include "frames.h"

#define INLINE ALWAYS_INLINE

#include "one_lane.h"

#include "pixel.h"

#include "scalar.h"

enum {
    CHUNK = 32, /* pixels, or blocks: the widest vector */
    /* A search that copies less than an eighth of a row does not pay, as in a film. The next few
     * rows then go without. */
    LEAST_SHARE = 8,
    ROWS_OF_REST = 15
};

typedef unsigned long long Eight;

INLINE Eight eight_at(const unsigned char *bytes) {
    Eight eight;
    memcpy(&eight, bytes, sizeof eight);
    return eight;
}

/* For a multiple of eight bytes. memcmp would take longer to call than this takes. */
INLINE int same(const unsigned char *a, const unsigned char *b, int bytes) {
    if (eight_at(a) != eight_at(b)) return 0;
    Eight differences = 0;
    for (int i = 8; i < bytes; i += 8) differences |= eight_at(a + i) ^ eight_at(b + i);
    return differences == 0;
}

/* Whether an area begins or ends at a row from `first` to `last`. */
static int has_edge(const Areas *areas, long long first, long long last) {
    for (const Area *area = areas->each + 1; area < areas->each + areas->count; area++) {
        if (first <= area->top && area->top <= last) return 1;
        if (first <= area->bottom && area->bottom <= last) return 1;
    }
    return 0;
}

/* The rows that go without a search, after one that copied this much. */
INLINE int rest_after(long long copied, long long width) {
    return copied < width / LEAST_SHARE ? ROWS_OF_REST : 0;
}

void try_grays(PackedJob *job) {
    unsigned char grays[3 * 256], results[sizeof grays];
    for (int i = 0; i < 3 * 256; i++) grays[i] = (unsigned char)(i / 3);
    for (int i = 0; i < job->areas.count; i++) {
        job->set->packed_row(&job->areas.each[i].table, grays, results, 256, 3);
        job->keeps_grays[i] = memcmp(grays, results, sizeof grays) == 0;
    }
}

/* It reads one byte beyond the chunk. */
INLINE int is_gray(const unsigned char *chunk, int channels) {
    /* The bytes that must equal the next: the first two of each pixel. */
    static const unsigned char threes[24] = {255, 255, 0, 255, 255, 0, 255, 255, 0, 255, 255, 0,
                                             255, 255, 0, 255, 255, 0, 255, 255, 0, 255, 255, 0};
    static const unsigned char fours[8] = {255, 255, 0, 0, 255, 255, 0, 0};
    Eight differences = 0;
    for (int i = 0; i < CHUNK * channels; i += 8) {
        const Eight counted = eight_at(channels == 3 ? threes + i % 24 : fours);
        differences |= (eight_at(chunk + i) ^ eight_at(chunk + i + 1)) & counted;
        if (i == 0 && differences) return 0;
    }
    return differences == 0;
}

/* Gives the number of pixels that it copied. */
INLINE long long search_run(const PackedJob *job, int area, const unsigned char *source,
                            unsigned char *target, long long width, int has_above, int channels) {
    const Table *table = &job->areas.each[area].table;
    const int bytes = CHUNK * channels, keeps_grays = job->keeps_grays[area];
    const long long old_up = job->row_stride, new_up = job->target.stride;
    long long done = 0, copied = 0;
    for (long long x = 0; x + CHUNK < width; x += CHUNK) {
        const unsigned char *old = source + x * channels, *result;
        unsigned char *new = target + x * channels;
        for (int line = 0; line < bytes; line += 64) {
            prefetch(old + line, BYTES_AHEAD);
            prefetch(new + line, BYTES_AHEAD);
        }
        if (has_above && same(old, old - old_up, bytes)) result = new - new_up;
        else if (keeps_grays && is_gray(old, channels)) result = old;
        else continue;
        if (done < x) {
            job->set->packed_row(table, source + done * channels, target + done * channels,
                                 x - done, channels);
        }
        memcpy(new, result, bytes);
        done = x + CHUNK;
        copied += CHUNK;
    }
    job->set->packed_row(table, source + done * channels, target + done * channels, width - done,
                         channels);
    return copied;
}

INLINE void compact_row(const PackedJob *job, const unsigned char *from, unsigned char *to,
                        int channels) {
    for (long long x = 0; x < job->width; x++) {
        for (int i = 0; i < channels; i++) {
            to[x * channels + i] = from[x * job->pixel_stride + i * job->channel_stride];
        }
    }
}

INLINE void packed_rows(const PackedJob *job, long long first, long long end, int channels) {
    const Areas *areas = &job->areas;
    const int has_gaps = job->pixel_stride != channels || job->channel_stride != 1;
    int rest = 0;
    for (long long y = first; y < end; y++) {
        const unsigned char *source = job->source + y * job->row_stride;
        unsigned char *target = job->target.data + y * job->target.stride;
        if (has_gaps) {
            compact_row(job, source, target, channels);
            source = target;
        }
        const int searches = !has_gaps && rest-- <= 0;
        const int has_above = searches && y > first && !has_edge(areas, y, y);
        long long copied = 0;
        for (long long x = 0; x < job->width;) {
            const Run run = run_from(areas->each, areas->count, x, y, job->width);
            const unsigned char *old = source + x * channels;
            unsigned char *new = target + x * channels;
            if (searches) {
                copied += search_run(job, run.area, old, new, run.end - x, has_above, channels);
            } else {
                job->set->packed_row(&areas->each[run.area].table, old, new, run.end - x, channels);
            }
            x = run.end;
        }
        if (has_above) rest = rest_after(copied, job->width);
    }
}

void recolor_packed_rows(const void *packed_job, long long first, long long end) {
    const PackedJob *job = packed_job;
    if (job->channels == 3) packed_rows(job, first, end, 3);
    else packed_rows(job, first, end, 4);
}

static void one_by_one(const Yuv420Job *job, const BlockRow *row, long long first, long long end) {
    for (long long x = first; x < end; x++) {
        recolor_one_block(job->areas.each, job->areas.count, &job->decoder, row, x);
    }
}

/* Here and below, the blocks are all of one area, and have a neighbor on either side. */
static void inner_blocks(const Yuv420Job *job, const Table *table, const BlockRow *row,
                         long long first, long long end) {
    if (!job->set->block_row(table, &job->decoder, row, first, end)) {
        one_by_one(job, row, first, end);
    }
}

/* Gives blocks the samples of another row of the target, or of a source of the same layout. */
INLINE void copy_blocks(const BlockRow *row, const unsigned char *const from[4], long long x,
                        long long count) {
    const int bytes = row->layouts.packed ? 8 : 2;
    for (int i = 1; i >= 0; i--) {
        memcpy(row->new_y[i] + bytes * x, from[i] + bytes * x, (size_t)count * bytes);
    }
    if (row->layouts.packed) return;
    memcpy(row->new_u + x, from[2] + x, (size_t)count);
    memcpy(row->new_v + x, from[3] + x, (size_t)count);
}

/* Whether a chunk's samples, and the chroma around them, are those of the row above. */
INLINE int repeats(const BlockRow *row, const BlockRow *above, long long x, int bytes) {
    const int length = CHUNK * bytes;
    for (int i = 0; i < 2; i++) {
        if (!same(row->y[i] + 2 * bytes * x, above->y[i] + 2 * bytes * x, 2 * length)) return 0;
    }
    const long long left = bytes * (x - 1), right = bytes * (x + CHUNK + 1) - 8;
    for (int i = 0; i < 6; i++) {
        const unsigned char *own = i < 3 ? row->u[i] : row->v[i - 3];
        const unsigned char *other = i < 3 ? above->u[i] : above->v[i - 3];
        if (!same(own + left, other + left, length) || !same(own + right, other + right, 8)) {
            return 0;
        }
    }
    return 1;
}

/* Gives the number of blocks that it copied. */
static long long search_blocks(const Yuv420Job *job, const Table *table, const BlockRow *row,
                               const BlockRow *above, long long first, long long end) {
    const unsigned char *const results[4] = {above->new_y[0], above->new_y[1], above->new_u,
                                             above->new_v};
    long long done = first, copied = 0;
    for (long long next = first; next < end && end - first >= CHUNK; next += CHUNK) {
        const long long x = next + CHUNK <= end ? next : end - CHUNK; /* the last two overlap */
        if (!(row->layouts.deep ? repeats(row, above, x, 2) : repeats(row, above, x, 1))) continue;
        if (done < x) inner_blocks(job, table, row, done, next);
        copy_blocks(row, results, x, CHUNK);
        done = x + CHUNK;
        copied += CHUNK;
    }
    /* What is left may reach back over what is done, so as to fill a vector. */
    if (copied && done < end && end - done < CHUNK) done = end - CHUNK;
    inner_blocks(job, table, row, done, end);
    return copied;
}

/* `above` is a finished row with the same areas, if there is to be a search. */
static long long recolor_blocks(const Yuv420Job *job, const BlockRow *row, const BlockRow *above) {
    const Areas *areas = &job->areas;
    const long long last = (row->width + 1) / 2 - 1;
    long long copied = 0;
    for (long long x = 0, end; x <= last; x = end) {
        const Run top = run_from(areas->each, areas->count, 2 * x, row->top, row->width);
        const Run bottom = run_from(areas->each, areas->count, 2 * x, row->bottom, row->width);
        const Table *table = &areas->each[top.area].table;
        end = (top.end < bottom.end ? top.end : bottom.end) / 2;
        if (end > last) end = last;
        if (x == 0 || end <= x) { /* at the frame's side, or across an area's */
            one_by_one(job, row, x, end = x + 1);
        } else if (top.area != bottom.area) {
            one_by_one(job, row, x, end);
        } else if (!table->edges) {
            const unsigned char *const old[4] = {row->y[0], row->y[1], row->u[1], row->v[1]};
            copy_blocks(row, old, x, end - x);
        } else if (above) {
            copied += search_blocks(job, table, row, above, x, end);
        } else {
            inner_blocks(job, table, row, x, end);
        }
    }
    return copied;
}

void recolor_yuv420_rows(const void *yuv420_job, long long first, long long end) {
    const Yuv420Job *job = yuv420_job;
    BlockRow rows[2];
    int rest = 1;
    for (long long index = first; index < end; index++) {
        BlockRow *row = &rows[index % 2];
        *row = block_row(&job->source, &job->target, job->layouts, job->width, job->height, index);
        const int searches = rest-- <= 0 && !has_edge(&job->areas, row->top - 1, row->bottom);
        const long long copied = recolor_blocks(job, row, searches ? &rows[1 - index % 2] : 0);
        if (searches) rest = rest_after(2 * copied, job->width);
    }
}
