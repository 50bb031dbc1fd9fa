/* livecvd.frames._kernels. _kernels.pyi documents the functions. */

#include <Python.h>

#include "arguments.h"
#include "pool.h"

/* Asking the processor is slow in a virtual machine, so it is done once. */
static const InstructionSet *sets[MAX_INSTRUCTION_SETS];
static int set_count;

static int read_set(const char *name, const InstructionSet **set) {
    for (int i = 0; i < set_count; i++) {
        *set = sets[i];
        if (strcmp(name, sets[i]->name) == 0) return 1;
    }
    return require(0, "this processor lacks that instruction set");
}

/* Packing keeps the GIL: it is brief, and getting the GIL back can take milliseconds. */
static PyObject *encode_table(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *planes, *target;
    int size;
    Encoder encoder;
    int *a = encoder.rows[0], *b = encoder.rows[1], *c = encoder.rows[2];
    if (!PyArg_ParseTuple(arguments, "Oi((iiii)(iiii)(iiii))O", &planes, &size, a, a + 1, a + 2,
                          a + 3, b, b + 1, b + 2, b + 3, c, c + 1, c + 2, c + 3, &target) ||
        !is_table_size(size)) {
        return NULL;
    }
    Held held = {.count = 0};
    const float *srgb =
        hold_values(&held, planes, 3 * size * size * size, sizeof *srgb, PyBUF_SIMPLE);
    unsigned *nodes = srgb ? hold_nodes(&held, target, size, PyBUF_WRITABLE) : NULL;
    if (nodes) sets[0]->encode_nodes(srgb, size, &encoder, nodes);
    return finish(&held, nodes != NULL);
}

static PyObject *compose_table(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *planes, *edges, *target;
    int size, second_size;
    if (!PyArg_ParseTuple(arguments, "OiOiO", &planes, &size, &edges, &second_size, &target) ||
        !is_table_size(size)) {
        return NULL;
    }
    Held held = {.count = 0};
    Table second;
    const int count = size * size * size;
    const unsigned char *positions = hold_values(&held, planes, 3 * count, 2, PyBUF_SIMPLE);
    unsigned *nodes = positions ? hold_nodes(&held, target, size, PyBUF_WRITABLE) : NULL;
    const int valid = nodes && read_table(&held, edges, second_size, 0, &second);
    if (valid) sets[0]->look_up_nodes(&second, positions, count, nodes);
    return finish(&held, valid);
}

static PyObject *join_table(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *source, *target;
    int size;
    if (!PyArg_ParseTuple(arguments, "OiO", &source, &size, &target) || !is_table_size(size)) {
        return NULL;
    }
    Held held = {.count = 0};
    const unsigned *nodes = hold_nodes(&held, source, size, PyBUF_SIMPLE);
    unsigned *edges = nodes ? hold_edges(&held, target, size, PyBUF_WRITABLE) : NULL;
    if (edges) sets[0]->join_nodes(nodes, size, edges);
    return finish(&held, edges != NULL);
}

static PyObject *lab_table(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *p[4];
    int count;
    if (!PyArg_ParseTuple(arguments, "OiOOO", &p[0], &count, &p[1], &p[2], &p[3]) ||
        !require(0 < count && count < 1 << 24, "too few or too many colors")) {
        return NULL;
    }
    Held held = {.count = 0};
    const int bytes = sizeof(float);
    const float *srgb = hold_values(&held, p[0], 3 * count, bytes, PyBUF_SIMPLE);
    const float *to_xyz = srgb ? hold_values(&held, p[1], 9, bytes, PyBUF_SIMPLE) : NULL;
    const float *old = to_xyz ? hold_values(&held, p[2], 3 * count, bytes, PyBUF_SIMPLE) : NULL;
    float *lab = old ? hold_values(&held, p[3], 3 * count, bytes, PyBUF_WRITABLE) : NULL;
    const float square = lab ? sets[0]->lab_nodes(srgb, count, to_xyz, old, lab) : 0;
    release(&held);
    return lab ? PyFloat_FromDouble(square) : NULL;
}

static PyObject *recolor_packed(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *set;
    int threads, blue_first;
    PyObject *meanwhile, *areas, *source, *target;
    if (!PyArg_ParseTuple(arguments, "siOO!pOO", &set, &threads, &meanwhile, &PyTuple_Type, &areas,
                          &blue_first, &source, &target)) {
        return NULL;
    }
    Held held = {.count = 0};
    PackedJob job;
    long long height = 0;
    const int valid = read_set(set, &job.set) &&
                      read_areas(&held, areas, blue_first, 0, &job.areas) &&
                      read_pixels(&held, source, target, &job, &height);
    if (!valid) return finish(&held, 0);
    try_grays(&job);
    const int done = pool_run(recolor_packed_rows, &job, height, job.width, threads, meanwhile);
    return finish(&held, done);
}

static PyObject *recolor_yuv420(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *set;
    int threads;
    PyObject *meanwhile, *areas, *p[6] = {NULL};
    Yuv420Job job;
    Decoder *d = &job.decoder;
    if (!PyArg_ParseTuple(arguments, "siOO!(hhhhhh)OOOO|OO", &set, &threads, &meanwhile,
                          &PyTuple_Type, &areas, &d->offset, &d->luma, &d->red_v, &d->green_u,
                          &d->green_v, &d->blue_u, &p[0], &p[1], &p[2], &p[3], &p[4], &p[5])) {
        return NULL;
    }
    Held held = {.count = 0};
    const int done =
        read_set(set, &job.set) && read_frames(&held, p, &job) &&
        read_areas(&held, areas, 0, !job.layouts.deep && !job.layouts.packed, &job.areas) &&
        pool_run(recolor_yuv420_rows, &job, (job.height + 1) / 2, 2 * job.width, threads,
                 meanwhile);
    return finish(&held, done);
}

static Channel channel(const Py_buffer *view) {
    return (Channel){view->buf, view->strides[0], view->strides[1]};
}

static int all_inside(int condition) {
    if (!condition) PyErr_SetString(PyExc_IndexError, "a place is outside the frame");
    return condition;
}

/* Taking keeps the GIL, as packing does. */
static PyObject *take_packed(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *pixels, *p[3];
    if (!PyArg_ParseTuple(arguments, "OOOO", &pixels, &p[0], &p[1], &p[2])) return NULL;
    Held held = {.count = 0};
    Places places;
    unsigned char *codes;
    const Py_buffer *rgb = hold_bytes(&held, pixels, 3, 0);
    const int valid = rgb && require(rgb->shape[2] == 3, "a pixel must have 3 channels") &&
                      read_places(&held, p, rgb, &places, &codes) &&
                      all_inside(take_interleaved(channel(rgb), rgb->strides[2], places, codes));
    return finish(&held, valid);
}

static PyObject *take_yuv420(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *p[6];
    Gains g;
    if (!PyArg_ParseTuple(arguments, "OOO(iiiiii)OOO", &p[0], &p[1], &p[2], &g.offset, &g.luma,
                          &g.red_v, &g.green_u, &g.green_v, &g.blue_u, &p[3], &p[4], &p[5])) {
        return NULL;
    }
    Held held = {.count = 0};
    Places places;
    unsigned char *codes;
    const Py_buffer *y = hold_bytes(&held, p[0], 2, 0);
    const Py_buffer *u = y ? hold_bytes(&held, p[1], 2, 0) : NULL;
    const Py_buffer *v = u ? hold_bytes(&held, p[2], 2, 0) : NULL;
    const int valid = v && has_size(u, y, 1) && has_size(v, y, 1) &&
                      read_places(&held, p + 3, y, &places, &codes) &&
                      all_inside(take_planar(channel(y), channel(u), channel(v), g, places, codes));
    return finish(&held, valid);
}

static PyObject *take_deep(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *edges, *p[6];
    int size;
    Decoder d;
    if (!PyArg_ParseTuple(arguments, "OOOOi(hhhhhh)OOO", &p[0], &p[1], &p[2], &edges, &size,
                          &d.offset, &d.luma, &d.red_v, &d.green_u, &d.green_v, &d.blue_u, &p[3],
                          &p[4], &p[5])) {
        return NULL;
    }
    Held held = {.count = 0};
    Planes planes;
    Table table;
    Places places;
    unsigned char *codes;
    const Py_buffer *y = read_planes(&held, p, 2, 0, &planes);
    const int valid = y && require(y->itemsize == 2, "a deep sample must have two bytes") &&
                      read_table(&held, edges, size, 0, &table) &&
                      read_places(&held, p + 3, y, &places, &codes) &&
                      all_inside(take_through_table(&planes, &table, &d, places, codes));
    return finish(&held, valid);
}

static PyObject *instruction_sets(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    PyObject *names = PyTuple_New(set_count);
    for (int i = 0; names && i < set_count; i++) {
        PyObject *name = PyUnicode_FromString(sets[i]->name);
        if (!name || PyTuple_SetItem(names, i, name) < 0) Py_CLEAR(names);
    }
    return names;
}

static PyObject *forget_threads(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    pool_forget();
    return Py_BuildValue("");
}

static PyMethodDef functions[] = {
    {"encode_table", encode_table, METH_VARARGS, NULL},
    {"compose_table", compose_table, METH_VARARGS, NULL},
    {"join_table", join_table, METH_VARARGS, NULL},
    {"lab_table", lab_table, METH_VARARGS, NULL},
    {"recolor_packed", recolor_packed, METH_VARARGS, NULL},
    {"recolor_yuv420", recolor_yuv420, METH_VARARGS, NULL},
    {"take_packed", take_packed, METH_VARARGS, NULL},
    {"take_yuv420", take_yuv420, METH_VARARGS, NULL},
    {"take_deep", take_deep, METH_VARARGS, NULL},
    {"instruction_sets", instruction_sets, METH_NOARGS, NULL},
    {"forget_threads", forget_threads, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT,
                                 .m_name = "livecvd.frames._kernels",
                                 .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__kernels(void) {
    set_count = usable_instruction_sets(sets);
    return PyModule_Create(&definition);
}
