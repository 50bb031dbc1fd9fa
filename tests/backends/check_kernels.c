/* Gives every instruction set the same random areas and rows, at every width around its vectors'
 * edges, and compares it with the portable code, which gets a row at a time and so copies none.
 * Each array touches a page that may not be read or
 * written, first at its end and then at its start. Prints the names of the sets that passed.
 * An argument limits the width, for a slow emulator. */

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "frames.h"

enum { HEIGHT = 5, ROOM = 1 << 24, SLOTS = 11 };

static int at_end, widest = 300;

/* Random bytes in one of a few places that have a forbidden page on either side. */
static unsigned char *guarded(int slot, size_t size) {
    static unsigned char *slots[SLOTS];
    if (!slots[slot]) {
        const size_t page = (size_t)sysconf(_SC_PAGESIZE);
        unsigned char *all = mmap(0, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
        if (all == MAP_FAILED || mprotect(all + page, ROOM, PROT_READ | PROT_WRITE)) abort();
        slots[slot] = all + page;
    }
    static unsigned state = 1;
    unsigned char *bytes = slots[slot] + (at_end ? ROOM - size : 0);
    for (size_t i = 0; i < size; i++) {
        state = state * 1664525 + 1013904223;
        /* A quarter are 0 or 255, so that the table's first and last cells are met. */
        bytes[i] = (unsigned char)(state >> 30 ? state >> 20 : -(state >> 29));
    }
    return bytes;
}

static Table random_table(int size) {
    const int count = (size + SPARE_REDS) * AXES * size * size * EDGE_WORDS;
    unsigned *edges = (unsigned *)guarded(0, count * sizeof *edges);
    for (int i = 0; i < count; i++) edges[i] &= 0x03FF03FF;
    return (Table){edges, size, 0};
}

/* Two boxes, which may be empty or reach outside the frame, over a ground of the same table. */
static Areas random_areas(Table table, int width) {
    const unsigned char *random = guarded(10, 8);
    Areas areas = {.count = 1 + width % 3, .each = {{.table = table}}};
    for (int i = 1; i < areas.count; i++, random += 4) {
        table.blue_first ^= 1;
        areas.each[i] = (Area){table, random[0] / 2 - 3, random[1] % 4 - 1, 2 * random[2] - 3,
                               random[3] % 8};
    }
    return areas;
}

/* In half of the frames the rows repeat. */
static Plane repeating(Plane plane, int rows, int width) {
    for (int y = 1; width / 2 % 2 && y < rows; y++) {
        memcpy(plane.data + y * plane.stride, plane.data, plane.stride);
    }
    return plane;
}

static int packed_agrees(const InstructionSet *set, Table table, int width, int channels) {
    const int stride = width * channels, size = HEIGHT * stride;
    const Plane expected = {guarded(1, size), stride}, actual = {guarded(2, size), stride};
    table.blue_first = width / 3 % 2;
    const Plane source = repeating((Plane){guarded(3, size), stride}, HEIGHT, width);
    PackedJob job = {&PORTABLE, random_areas(table, width), width, channels, source.data,
                     stride,    channels,                   1,     expected, {1}};
    for (int y = 0; y < HEIGHT; y++) recolor_packed_rows(&job, y, y + 1);
    job.set = set;
    job.target = actual;
    recolor_packed_rows(&job, 0, HEIGHT);
    return memcmp(expected.data, actual.data, size) == 0;
}

static Planes random_planes(int slot, int width, int pixel_bytes, int chroma_bytes) {
    const int half = (width + 1) / 2 * chroma_bytes, chroma = half * ((HEIGHT + 1) / 2);
    const int stride = width * pixel_bytes, rows = (HEIGHT + 1) / 2;
    return (Planes){repeating((Plane){guarded(slot, stride * HEIGHT), stride}, HEIGHT, width),
                    repeating((Plane){guarded(slot + 1, chroma), half}, rows, width),
                    repeating((Plane){guarded(slot + 2, chroma), half}, rows, width)};
}

static int yuv420_agrees(const InstructionSet *set, Table table, int width, Layouts layouts) {
    /* BT.2020 at limited range has the largest factors. Any others must still stay in bounds. */
    Decoder decoder = {-1197, 19152, 13806, -1541, -5349, 17614};
    const int wild = width % 7 == 0, from = 1 + layouts.deep, to = layouts.packed ? 4 : 1;
    if (wild) memcpy(&decoder, guarded(1, sizeof decoder), sizeof decoder);
    const Planes source = random_planes(7, width, from, from);
    const Planes expected = random_planes(1, width, to, !layouts.packed);
    const Planes actual = random_planes(4, width, to, !layouts.packed);
    Areas areas = random_areas(table, width);
    if (!layouts.deep && !layouts.packed) areas.each[1].table.edges = NULL;
    Yuv420Job job = {&PORTABLE, areas, decoder, width, HEIGHT, source, expected, layouts};
    const int rows = (HEIGHT + 1) / 2;
    for (int y = 0; y < rows; y++) recolor_yuv420_rows(&job, y, y + 1);
    job.set = set;
    job.target = actual;
    recolor_yuv420_rows(&job, 0, rows);
    if (wild) return 1;
    return memcmp(expected.y.data, actual.y.data, HEIGHT * actual.y.stride) == 0 &&
           memcmp(expected.u.data, actual.u.data, rows * actual.u.stride) == 0 &&
           memcmp(expected.v.data, actual.v.data, rows * actual.v.stride) == 0;
}

static int nodes_agree(const InstructionSet *set, Table table, int count) {
    unsigned char *positions = guarded(3, 6 * count);
    for (int i = 0; i < 3 * count; i++) positions[2 * i + 1] %= table.size + 1;
    const size_t size = 3 * count * sizeof(unsigned);
    unsigned *expected = (unsigned *)guarded(1, size), *actual = (unsigned *)guarded(2, size);
    PORTABLE.look_up_nodes(&table, positions, count, expected);
    set->look_up_nodes(&table, positions, count, actual);
    return memcmp(expected, actual, size) == 0;
}

static int packs_alike(const InstructionSet *set, int size) {
    const int count = size * size * size, words = 3 * (count + size * size + size + 1);
    const size_t bytes = (size + SPARE_REDS) * AXES * size * size * EDGE_WORDS * sizeof(unsigned);
    float *srgb = (float *)guarded(3, 3 * count * sizeof *srgb);
    for (int i = 0; i < 3 * count; i++) srgb[i] = ((unsigned char *)srgb)[4 * i] / 200.0f - 0.1f;
    const Encoder encoder = {{{32640, 0, 0, 1}, {-900, 32640, 0, 1 << 28}, {9, 9, 9000, 0}}};
    unsigned *nodes = (unsigned *)guarded(4, words * sizeof *nodes), *edges[2];
    const float to_xyz[9] = {0.4f, 0.4f, 0.2f, 0.2f, 0.7f, 0.1f, 0, 0.1f, 0.9f};
    float *lab = (float *)guarded(5, 3 * count * sizeof *lab), square = 0;
    for (int i = 0; i < 2; i++) {
        const InstructionSet *own = i ? set : &PORTABLE;
        own->encode_nodes(srgb, size, &encoder, nodes);
        own->join_nodes(nodes, size, edges[i] = (unsigned *)guarded(1 + i, bytes));
        float *new = i ? (float *)guarded(6, 3 * count * sizeof *lab) : lab;
        square = own->lab_nodes(srgb, count, to_xyz, lab, new);
    }
    return memcmp(edges[0], edges[1], bytes) == 0 && square < 1e-6f;
}

static int agrees(const InstructionSet *set, int size) {
    if (!packs_alike(set, size)) return 0;
    const Table table = random_table(size);
    for (int width = 1; width <= widest; width++) {
        int same = packed_agrees(set, table, width, 3) && packed_agrees(set, table, width, 4) &&
                   nodes_agree(set, table, width);
        for (int i = 0; i < 4; i++) {
            same &= yuv420_agrees(set, table, width, (Layouts){i / 2, i % 2});
        }
        if (!same) {
            fprintf(stderr, "%s differs at table size %d, width %d\n", set->name, size, width);
            return 0;
        }
    }
    return 1;
}

int main(int argc, char **argv) {
    if (argc > 1) widest = atoi(argv[1]);
#ifdef EMULATED_SET
    const InstructionSet *sets[] = {&EMULATED_SET};
    const int count = 1;
#else
    const InstructionSet *sets[MAX_INSTRUCTION_SETS];
    const int count = usable_instruction_sets(sets);
#endif
    for (int i = 0; i < count; i++) {
        for (at_end = 1; at_end >= 0; at_end--) {
            if (!agrees(sets[i], 2) || !agrees(sets[i], 17) || !agrees(sets[i], 65)) return 1;
        }
        puts(sets[i]->name);
    }
    return 0;
}
