/* Python's own thread and lock functions are portable and need no GIL. Any thread may release
 * such a lock, so one that starts out held serves as a signal. */

#include <Python.h>
#include <string.h>

#include "pool.h"

enum {
    MAX_WORKERS = 255,
    STRIP_PIXELS = 1 << 15 /* small, so that a thread that loses its core holds little back */
};

typedef struct {
    PyThread_type_lock wake;
    int asleep;
} Worker;

static struct {
    /* Guarded by the GIL. */
    int in_use, started;
    Worker workers[MAX_WORKERS];
    PyThread_type_lock mutex, finished;
    /* Guarded by the mutex, like each worker's `asleep`. */
    RowFunction *function;
    const void *job;
    long long rows, strip_rows, next_row, unfinished_rows;
    int invited;
} pool;

static void hold(PyThread_type_lock lock) { PyThread_acquire_lock(lock, WAIT_LOCK); }

static PyThread_type_lock new_signal(void) {
    const PyThread_type_lock lock = PyThread_allocate_lock();
    if (lock) hold(lock);
    return lock;
}

/* Takes strips until none is left; the caller's `number` is -1. Call it with the mutex. */
static void take_strips(int number) {
    while (pool.next_row < pool.rows && number < pool.invited) {
        const long long first = pool.next_row, count = Py_MIN(pool.strip_rows, pool.rows - first);
        pool.next_row += count;
        PyThread_release_lock(pool.mutex);
        pool.function(pool.job, first, first + count);
        hold(pool.mutex);
        pool.unfinished_rows -= count;
        if (pool.unfinished_rows == 0) PyThread_release_lock(pool.finished);
    }
}

static void serve(void *argument) {
    Worker *worker = argument;
    for (;;) {
        hold(worker->wake);
        hold(pool.mutex);
        take_strips((int)(worker - pool.workers));
        worker->asleep = 1;
        PyThread_release_lock(pool.mutex);
    }
}

/* Gives the number of workers that are ready, which is at most `wanted`. */
static int start_workers(int wanted) {
    if (!pool.mutex && !(pool.mutex = PyThread_allocate_lock())) return 0;
    if (!pool.finished && !(pool.finished = new_signal())) return 0;
    for (; pool.started < wanted; pool.started++) {
        Worker *worker = &pool.workers[pool.started];
        worker->asleep = 1;
        if (!worker->wake && !(worker->wake = new_signal())) break;
        if (PyThread_start_new_thread(serve, worker) == (unsigned long)-1) break;
    }
    return Py_MIN(wanted, pool.started);
}

static void offer(RowFunction *function, const void *job, long long rows, long long strip_rows,
                  int workers) {
    hold(pool.mutex);
    pool.function = function;
    pool.job = job;
    pool.rows = pool.unfinished_rows = rows;
    pool.strip_rows = strip_rows;
    pool.next_row = 0;
    pool.invited = workers;
    for (Worker *worker = pool.workers; worker < pool.workers + workers; worker++) {
        if (worker->asleep) PyThread_release_lock(worker->wake);
        worker->asleep = 0;
    }
    PyThread_release_lock(pool.mutex);
}

/* The caller waits only for strips that were taken, never for a worker that is slow to wake. */
static void join(void) {
    hold(pool.mutex);
    take_strips(-1);
    PyThread_release_lock(pool.mutex);
    hold(pool.finished);
}

static int call(PyObject *function) {
    if (function == Py_None) return 1;
    PyObject *result = PyObject_CallNoArgs(function);
    Py_XDECREF(result);
    return result != NULL;
}

int pool_run(RowFunction *function, const void *job, long long rows, long long pixels_in_row,
             int threads, PyObject *meanwhile) {
    const long long strip_rows = Py_MAX(1, STRIP_PIXELS / pixels_in_row);
    const long long wanted = Py_MIN(Py_MIN(threads - 1LL, MAX_WORKERS), (rows - 1) / strip_rows);
    /* A second caller finds the cores busy anyway, and works alone. */
    const int workers = pool.in_use || wanted < 1 ? 0 : start_workers((int)wanted);
    if (workers) {
        pool.in_use = 1;
        offer(function, job, rows, strip_rows, workers);
    }
    const int called = call(meanwhile);
    PyThreadState *state = PyEval_SaveThread();
    if (workers) join();
    else function(job, 0, rows);
    PyEval_RestoreThread(state);
    if (workers) pool.in_use = 0;
    return called;
}

void pool_forget(void) { memset(&pool, 0, sizeof pool); }
