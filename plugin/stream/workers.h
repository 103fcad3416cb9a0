/* Shares numbered tasks between the calling thread and some helper threads. */
#pragma once

#include <arklt/frame.h>
#include <gst/gst.h>

typedef struct GstArkltTeam GstArkltTeam;

/* A zeroed struct stands for the calling thread alone. */
typedef struct {
  GstArkltTeam *team;
  guint wanted; /* helpers, beside the caller's thread */
} GstArkltWorkers;

/* Sets the number of threads: 0 means one for each core, and 1 frees everything. If the system
 * refuses a thread, `element` posts a warning, and the threads that exist do all the work. */
void gst_arklt_workers_resize(GstArkltWorkers *workers, GstElement *element, guint threads);

/* The library's parallel-for callback until the next resize, or NULL for one thread. Its user data
 * is `workers`. */
arklt_parallel_for *gst_arklt_workers_callback(const GstArkltWorkers *workers);
