/* livecvd.methods._analysis. Every array's size is checked here, so no argument can make a loop
 * stray. _analysis.pyi documents the functions. */

#include <Python.h>
#include <math.h>
#include <string.h>

#include "colors.h"
#include "descend.h"
#include "pairs.h"
#include "palette.h"

#define FLOATS(view) ((view).len / (Py_ssize_t)sizeof(float))

static int require(int condition) {
    if (!condition) PyErr_SetString(PyExc_ValueError, "the arrays' sizes do not fit together");
    return condition;
}

static PyObject *finish(Py_buffer *views, int count, PyObject *result) {
    while (count) PyBuffer_Release(&views[--count]);
    return result;
}

/* The values in a field on these knots, or -1. */
static int field_size(const int knots[3]) {
    int count = 1;
    for (int k = 0; k < 3; k++) {
        if (knots[k] < 2 || knots[k] > MAX_KNOTS) return -1;
        count *= knots[k];
    }
    return count <= MAX_KNOTS ? count * CHANNELS : -1;
}

static int fits_the_knots(const int knots[3], Py_buffer rules, Py_buffer roughness,
                          Py_buffer state) {
    const int size = field_size(knots);
    return FLOATS(rules) == RULE_ROWS * size && FLOATS(state) == STATE_ROWS * size &&
           FLOATS(roughness) == knots[0] * knots[0] + knots[1] * knots[1] + knots[2] * knots[2];
}

static PyObject *call_descend(PyObject *module, PyObject *arguments) {
    enum { EYE, CONSTANTS, LOCATED, POINTS, PAIRS, LINKS, RULES, ROUGHNESS, SCHEDULE, STATE, ARRAYS };
    Py_buffer v[ARRAYS];
    Goals goals;
    int *knots = goals.knots, avx2;
    if (!PyArg_ParseTuple(arguments, "y*y*y*y*y*y*(iii)y*y*y*w*p", &v[EYE], &v[CONSTANTS],
                          &v[LOCATED], &v[POINTS], &v[PAIRS], &v[LINKS], &knots[0], &knots[1],
                          &knots[2], &v[RULES], &v[ROUGHNESS], &v[SCHEDULE], &v[STATE], &avx2)) {
        return NULL;
    }
    const Py_ssize_t count = FLOATS(v[POINTS]) / POINT_ROWS, links = FLOATS(v[LINKS]) / LINK_ROWS;
    const Py_ssize_t palette = (Py_ssize_t)(sqrt((double)FLOATS(v[PAIRS]) / PAIR_ROWS) + 0.5);
    if (!require(v[EYE].len == sizeof(Eye) && v[CONSTANTS].len == sizeof(Constants) &&
                 count <= MAX_POINTS && palette + 2 * links <= count &&
                 FLOATS(v[LOCATED]) == LOCATED_ROWS * count &&
                 FLOATS(v[PAIRS]) == PAIR_ROWS * palette * palette &&
                 fits_the_knots(knots, v[RULES], v[ROUGHNESS], v[STATE]))) {
        return finish(v, ARRAYS, NULL);
    }
    memcpy(&goals.eye, v[EYE].buf, sizeof(Eye));
    memcpy(&goals.constants, v[CONSTANTS].buf, sizeof(Constants));
    goals.count = (int)count, goals.palette = (int)palette, goals.link_count = (int)links;
    goals.located = v[LOCATED].buf, goals.points = v[POINTS].buf;
    goals.pairs = v[PAIRS].buf, goals.links = v[LINKS].buf;
    const int steps = (int)(FLOATS(v[SCHEDULE]) / SCHEDULE_COLUMNS);
    const Descent descent = {v[RULES].buf, v[ROUGHNESS].buf, v[SCHEDULE].buf, steps, v[STATE].buf};
    PyThreadState *saved = PyEval_SaveThread();
    const double total = descend(&goals, &descent, avx2);
    PyEval_RestoreThread(saved);
    return finish(v, ARRAYS, total < 0 ? PyErr_NoMemory() : PyFloat_FromDouble(total));
}

static PyObject *call_recolor(PyObject *module, PyObject *arguments) {
    enum { EYE, POINTS, FIELD, SRGB, ARRAYS };
    Py_buffer v[ARRAYS];
    Goals goals = {.count = 0};
    int *knots = goals.knots, avx2;
    if (!PyArg_ParseTuple(arguments, "y*y*(iii)y*w*p", &v[EYE], &v[POINTS], &knots[0], &knots[1],
                          &knots[2], &v[FIELD], &v[SRGB], &avx2)) {
        return NULL;
    }
    const Py_ssize_t count = FLOATS(v[SRGB]) / 3;
    if (!require(v[EYE].len == sizeof(Eye) && FLOATS(v[POINTS]) == LOCATED_ROWS * count &&
                 FLOATS(v[FIELD]) == field_size(knots))) {
        return finish(v, ARRAYS, NULL);
    }
    Scratch *scratch = PyMem_Malloc(sizeof *scratch);
    if (!scratch) return finish(v, ARRAYS, PyErr_NoMemory());
    memcpy(&goals.eye, v[EYE].buf, sizeof(Eye));
    recolor(&goals, v[POINTS].buf, count, v[FIELD].buf, v[SRGB].buf, scratch, avx2);
    PyMem_Free(scratch);
    return finish(v, ARRAYS, Py_BuildValue(""));
}

static PyObject *call_view(PyObject *module, PyObject *arguments) {
    enum { EYE, INVERSES, LINEAR_RGB, ROWS, ARRAYS };
    Py_buffer v[ARRAYS];
    int avx2;
    if (!PyArg_ParseTuple(arguments, "y*y*y*w*p", &v[EYE], &v[INVERSES], &v[LINEAR_RGB], &v[ROWS],
                          &avx2)) {
        return NULL;
    }
    const Py_ssize_t count = FLOATS(v[LINEAR_RGB]) / 3;
    if (!require(v[EYE].len == sizeof(Eye) && FLOATS(v[INVERSES]) == 2 * 3 * 3 &&
                 FLOATS(v[ROWS]) == VIEW_ROWS * count)) {
        return finish(v, ARRAYS, NULL);
    }
    Scratch *scratch = PyMem_Malloc(sizeof *scratch);
    if (!scratch) return finish(v, ARRAYS, PyErr_NoMemory());
    view(v[EYE].buf, v[INVERSES].buf, v[LINEAR_RGB].buf, count, v[ROWS].buf, scratch, avx2);
    PyMem_Free(scratch);
    return finish(v, ARRAYS, Py_BuildValue(""));
}

static PyObject *call_pair_goals(PyObject *module, PyObject *arguments) {
    Py_buffer v[3];
    int avx2;
    if (!PyArg_ParseTuple(arguments, "y*y*w*p", &v[0], &v[1], &v[2], &avx2)) return NULL;
    const Py_ssize_t count = FLOATS(v[1]) / COLOR_ROWS;
    if (!require(v[0].len == sizeof(Aims) && count <= MAX_POINTS &&
                 FLOATS(v[2]) == PAIR_ROWS * count * count)) {
        return finish(v, 3, NULL);
    }
    pair_goals(v[0].buf, v[1].buf, (int)count, v[2].buf, avx2);
    return finish(v, 3, Py_BuildValue(""));
}

static PyObject *call_tally(PyObject *module, PyObject *arguments) {
    Py_buffer v[3];
    if (!PyArg_ParseTuple(arguments, "y*y*w*", &v[0], &v[1], &v[2])) return NULL;
    const Py_ssize_t layers = v[2].len / (CELLS * SUMS * (Py_ssize_t)sizeof(unsigned));
    if (!require(v[0].len == 3 * v[1].len && 0 < layers && layers <= MAX_LAYERS)) {
        return finish(v, 3, NULL);
    }
    tally(v[0].buf, v[1].buf, v[1].len, (int)layers, v[2].buf);
    return finish(v, 3, Py_BuildValue(""));
}

static PyObject *call_group(PyObject *module, PyObject *arguments) {
    Py_buffer v[3];
    int groups, avx2;
    if (!PyArg_ParseTuple(arguments, "y*y*iw*p", &v[0], &v[1], &groups, &v[2], &avx2)) return NULL;
    const Py_ssize_t count = FLOATS(v[1]);
    if (!require(0 < count && count <= MAX_LAYERS * CELLS && FLOATS(v[0]) == 3 * count &&
                 v[2].len == count * (Py_ssize_t)sizeof(int))) {
        return finish(v, 3, NULL);
    }
    const int done = group(v[0].buf, v[1].buf, (int)count, groups, v[2].buf, avx2);
    return finish(v, 3, done ? Py_BuildValue("") : PyErr_NoMemory());
}

static PyMethodDef functions[] = {
    {"descend", call_descend, METH_VARARGS, NULL},
    {"recolor", call_recolor, METH_VARARGS, NULL},
    {"view", call_view, METH_VARARGS, NULL},
    {"pair_goals", call_pair_goals, METH_VARARGS, NULL},
    {"tally", call_tally, METH_VARARGS, NULL},
    {"group", call_group, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "livecvd.methods._analysis",
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__analysis(void) { return PyModuleDef_Init(&definition); }
