/* Shares numbered tasks between the calling thread and a GstTaskPool. */
#pragma once

#include <arklt/status.h>
#include <gst/gst.h>

#define GST_ARKLT_MAX_THREADS 64

/* All zeros is the calling thread alone. */
typedef struct {
  GstTaskPool *pool;
  guint helpers; /* threads beside the caller's */
} GstArkltWorkers;

/* No two tasks run at once with the same `thread`, which is below GST_ARKLT_MAX_THREADS. */
typedef arklt_status (*GstArkltTask)(gpointer context, guint task, guint thread);

/* 0 is one thread for each core; 1 frees everything. */
void gst_arklt_workers_resize(GstArkltWorkers *workers, guint threads);

/* Runs tasks 0 to `count` - 1 and waits for them. Returns an error of theirs, if there was one. */
arklt_status gst_arklt_workers_run(GstArkltWorkers *workers, GstArkltTask task, gpointer context,
                                   guint count);
