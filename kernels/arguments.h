/* Reads module.c's arrays. Every address comes from a buffer whose shape is checked here, so no
 * argument can make a kernel stray. A function that fails gives 0 or NULL, with the error set. */

#include <Python.h>
#include <string.h>

#include "frames.h"
#include "take.h"

/* The buffers that one call holds: at most a table for each area, and six arrays. */
typedef struct {
    Py_buffer views[MAX_AREAS + 6];
    int count;
} Held;

static int require(int condition, const char *message) {
    if (!condition) PyErr_SetString(PyExc_ValueError, message);
    return condition;
}

static const Py_buffer *hold(Held *held, PyObject *array, int flags) {
    Py_buffer *view = &held->views[held->count];
    if (PyObject_GetBuffer(array, view, flags) < 0) return NULL;
    held->count++;
    return view;
}

static void release(Held *held) {
    while (held->count) PyBuffer_Release(&held->views[--held->count]);
}

static PyObject *finish(Held *held, int succeeded) {
    release(held);
    return succeeded ? Py_BuildValue("") : NULL;
}

static const Py_buffer *hold_samples(Held *held, PyObject *array, int dimensions, int most_bytes,
                                     int flags) {
    const Py_buffer *view = hold(held, array, PyBUF_STRIDES | flags);
    if (!view) return NULL;
    const int fits = view->ndim == dimensions && view->itemsize <= most_bytes && view->len > 0 &&
                     view->shape && view->strides;
    return require(fits, "an array is empty, or has the wrong type or rank") ? view : NULL;
}

static const Py_buffer *hold_bytes(Held *held, PyObject *array, int dimensions, int flags) {
    return hold_samples(held, array, dimensions, 1, flags);
}

static int is_table_size(int size) {
    return require(2 <= size && size <= MAX_TABLE_SIZE, "the table's size is out of range");
}

/* A contiguous, aligned array of so many values of so many bytes. */
static void *hold_values(Held *held, PyObject *array, int count, int bytes, int flags) {
    const Py_buffer *view = hold(held, array, flags);
    if (!view) return NULL;
    const int fits = view->len == (Py_ssize_t)count * bytes && (uintptr_t)view->buf % bytes == 0;
    return require(fits, "an array does not match the table's size") ? view->buf : NULL;
}

/* Nodes are a word for each channel. Zeros follow the last, as far as a diagonal step reaches. */
static unsigned *hold_nodes(Held *held, PyObject *nodes, int size, int flags) {
    const int count = ((size + 1) * size + 1) * size + 1;
    return hold_values(held, nodes, 3 * count, sizeof(unsigned), flags);
}

static unsigned *hold_edges(Held *held, PyObject *edges, int size, int flags) {
    const int count = (size + SPARE_REDS) * AXES * size * size * EDGE_WORDS;
    return hold_values(held, edges, count, sizeof(unsigned), flags);
}

static int read_table(Held *held, PyObject *edges, int size, int blue_first, Table *table) {
    if (!is_table_size(size)) return 0;
    *table = (Table){hold_edges(held, edges, size, PyBUF_SIMPLE), size, blue_first};
    return table->edges != NULL;
}

/* From a tuple of (edges, size, left, top, right, bottom). With `optional`, edges may be None. */
static int read_areas(Held *held, PyObject *tuple, int blue_first, int optional, Areas *areas) {
    const Py_ssize_t count = PyTuple_Size(tuple);
    if (!require(1 <= count && count <= MAX_AREAS, "too few or too many areas")) return 0;
    for (areas->count = 0; areas->count < count; areas->count++) {
        Area *area = &areas->each[areas->count];
        PyObject *edges;
        int size;
        if (!PyArg_Parse(PyTuple_GetItem(tuple, areas->count), "(Oiiiii)", &edges, &size,
                         &area->left, &area->top, &area->right, &area->bottom)) {
            return 0;
        }
        area->table = (Table){NULL, 2, 0};
        if (optional && edges == Py_None) continue;
        if (!read_table(held, edges, size, blue_first, &area->table)) return 0;
    }
    return 1;
}

static int read_pixels(Held *held, PyObject *source, PyObject *target, PackedJob *job,
                       long long *height) {
    const Py_buffer *from = hold_bytes(held, source, 3, 0);
    const Py_buffer *to = from ? hold_bytes(held, target, 3, PyBUF_WRITABLE) : NULL;
    if (!to) return 0;
    const Py_ssize_t *shape = from->shape;
    if (!require(shape[2] == 3 || shape[2] == 4, "a pixel must have 3 or 4 channels")) return 0;
    *height = shape[0];
    job->width = shape[1];
    job->channels = (int)shape[2];
    job->source = from->buf;
    job->row_stride = from->strides[0];
    job->pixel_stride = from->strides[1];
    job->channel_stride = from->strides[2];
    job->target = (Plane){to->buf, to->strides[0]};
    return require(memcmp(shape, to->shape, 3 * sizeof *shape) == 0 && to->strides[2] == 1 &&
                       (shape[1] == 1 || to->strides[1] == shape[2]),
                   "the target must have the source's shape, and no gaps within a row");
}

/* Whether a plane has the size of the luma plane, or half of it rounded up. */
static int has_size(const Py_buffer *plane, const Py_buffer *luma, int halved) {
    const Py_ssize_t height = luma->shape[0], width = luma->shape[1];
    return require(plane->shape[0] == height - halved * (height / 2) &&
                       plane->shape[1] == width - halved * (width / 2),
                   "a plane must have its 4:2:0 size");
}

/* Three planes, whose samples have as many bytes as the first's. Gives the first's buffer. */
static const Py_buffer *read_planes(Held *held, PyObject *const arrays[3], int most_bytes,
                                    int flags, Planes *result) {
    Plane *const planes[3] = {&result->y, &result->u, &result->v};
    const Py_buffer *luma = NULL;
    for (int i = 0; i < 3; i++) {
        const Py_buffer *view = hold_samples(held, arrays[i], 2, most_bytes, flags);
        if (i == 0) luma = view;
        if (!view || !has_size(view, luma, i != 0) ||
            !require(view->itemsize == luma->itemsize, "the planes differ in type") ||
            !require(view->shape[1] == 1 || view->strides[1] == view->itemsize,
                     "a plane's rows have gaps")) {
            return NULL;
        }
        *planes[i] = (Plane){view->buf, view->strides[0]};
    }
    return luma;
}

static const Py_buffer *read_packed_target(Held *held, PyObject *array, Planes *result) {
    const Py_buffer *view = hold_bytes(held, array, 3, PyBUF_WRITABLE);
    if (!view) return NULL;
    *result = (Planes){.y = {view->buf, view->strides[0]}};
    const int fits = view->shape[2] == 4 && view->strides[2] == 1 &&
                     (view->shape[1] == 1 || view->strides[1] == 4);
    return require(fits, "the target must have four bytes a pixel, with no gaps") ? view : NULL;
}

/* `arrays` are the source's three planes, and then the target's or its one array of pixels. */
static int read_frames(Held *held, PyObject *const arrays[6], Yuv420Job *job) {
    const Py_buffer *from = read_planes(held, arrays, 2, 0, &job->source);
    if (!from || !require(!arrays[4] == !arrays[5], "the target lacks a plane")) return 0;
    job->height = from->shape[0];
    job->width = from->shape[1];
    job->layouts = (Layouts){.deep = from->itemsize == 2, .packed = !arrays[4]};
    const Py_buffer *to = job->layouts.packed
                              ? read_packed_target(held, arrays[3], &job->target)
                              : read_planes(held, arrays + 3, 1, PyBUF_WRITABLE, &job->target);
    return to && has_size(to, from, 0);
}

/* `arrays` are the rows, the columns and the codes to fill. */
static int read_places(Held *held, PyObject *const arrays[3], const Py_buffer *frame,
                       Places *places, unsigned char **codes) {
    const Py_buffer *rows = hold(held, arrays[0], PyBUF_SIMPLE);
    const Py_buffer *columns = rows ? hold(held, arrays[1], PyBUF_SIMPLE) : NULL;
    const Py_buffer *target = columns ? hold(held, arrays[2], PyBUF_WRITABLE) : NULL;
    if (!target) return 0;
    const Py_ssize_t count = target->len / 3, length = count * (Py_ssize_t)sizeof(ptrdiff_t);
    *places = (Places){rows->buf, columns->buf, count, frame->shape[0], frame->shape[1]};
    *codes = target->buf;
    return require(rows->len == length && columns->len == length &&
                       ((uintptr_t)rows->buf | (uintptr_t)columns->buf) % sizeof(ptrdiff_t) == 0,
                   "there must be a row, a column and three codes for each place");
}
