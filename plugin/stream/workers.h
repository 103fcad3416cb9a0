/* Shares numbered tasks between the calling thread and a GstTaskPool. */
#pragma once

#include <arklt/frame.h>
#include <gst/gst.h>

/* A zeroed struct stands for the calling thread alone. */
typedef struct {
  GstTaskPool *pool;
  guint helpers; /* threads beside the caller's */
} GstArkltWorkers;

/* Sets the number of threads: 0 means one for each core, and 1 frees everything. */
void gst_arklt_workers_resize(GstArkltWorkers *workers, guint threads);

/* The library's parallel-for callback. Its user data is a GstArkltWorkers. */
arklt_parallel_for gst_arklt_workers_run;
