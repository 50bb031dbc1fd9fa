/* Persistent threads that share out a frame's rows and never take the GIL. */
#ifndef LIVECVD_POOL_H
#define LIVECVD_POOL_H

#include <Python.h>

typedef void RowFunction(const void *job, long long first, long long end);

/* Runs `function` over all rows on up to `threads` threads, this one included. Call it with the
 * GIL, which it releases for its own rows. If threads cannot be had, the caller does all the work.
 *
 * Once the others have started, it calls `meanwhile`, unless that is None. If that raises an
 * exception, the rows are done all the same, and the result is 0. */
int pool_run(RowFunction *function, const void *job, long long rows, long long pixels_in_row,
             int threads, PyObject *meanwhile);

/* For the child of a fork, in which the threads are gone and the locks may be held. */
void pool_forget(void);

#endif
