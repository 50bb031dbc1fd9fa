/* The CUDA kernels: a thread for each pixel, or for each 2 × 2 block, of a frame with no padding.
 * One launch serves all of its areas. livecvd/backends/cuda.py launches them. */

#define INLINE static __device__ __forceinline__

#include "fixed_point.h"
#include "planes.h"

#include "one_lane.h"

#include "pixel.h"

#include "scalar.h"

INLINE long long thread_index() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

extern "C" __global__ void recolor_packed(const Area *areas, int count, const unsigned char *source,
                                          unsigned char *target, long long width, long long height,
                                          int channels) {
    const long long index = thread_index();
    if (index >= width * height) return;
    const Table *table =
        &areas[run_from(areas, count, index % width, index / width, width).area].table;
    const unsigned char *old = source + index * channels;
    const Place place = locate_pixels(table, old, channels);
    weigh_pixels(table->edges, place.starts, place.weights, old, target + index * channels,
                 channels);
}

/* The three planes follow one another. */
INLINE Planes planes_at(unsigned char *y, long long width, long long height, int sample_bytes) {
    const long long stride = width * sample_bytes, chroma_stride = (width + 1) / 2 * sample_bytes;
    unsigned char *u = y + stride * height, *v = u + chroma_stride * ((height + 1) / 2);
    const Planes planes = {{y, stride}, {u, chroma_stride}, {v, chroma_stride}};
    return planes;
}

extern "C" __global__ void recolor_yuv420(const Area *areas, int count, unsigned char *source,
                                          unsigned char *target, long long width, long long height,
                                          int deep, int packed, short offset, short luma,
                                          short red_v, short green_u, short green_v, short blue_u) {
    const long long index = thread_index(), across = (width + 1) / 2;
    if (index >= across * ((height + 1) / 2)) return;
    const Decoder decoder = {offset, luma, red_v, green_u, green_v, blue_u};
    const Layouts layouts = {deep, packed};
    const Planes from = planes_at(source, width, height, 1 + deep);
    const Planes pixels = {{target, 4 * width}, {0, 0}, {0, 0}};
    const Planes to = packed ? pixels : planes_at(target, width, height, 1);
    const BlockRow row = block_row(&from, &to, layouts, width, height, index / across);
    recolor_one_block(areas, count, &decoder, &row, index % across);
}
