/* Shares numbered tasks between the calling thread and a GstTaskPool.
 *
 * Each thread starts on a run of tasks of its own, so the inverse finds the coefficients in the
 * cache of the core that made them. Then it helps with the other runs, so a thread that starts
 * late only does less. */
#include "workers.h"

typedef struct {
  arklt_task *task;
  gpointer context;
  guint count;
  guint threads;
  gint helpers; /* this and the rest are atomic */
  gint status;
  gint taken[ARKLT_MAX_THREADS]; /* of each run */
} Job;

static void work_on(Job *job, guint run, guint thread) {
  const guint first = job->count * run / job->threads;
  const guint length = job->count * (run + 1) / job->threads - first;
  for (guint i; (i = (guint)g_atomic_int_add(&job->taken[run], 1)) < length;) {
    const arklt_status status = job->task(job->context, first + i, thread);
    if (status != ARKLT_OK)
      g_atomic_int_set(&job->status, (gint)status);
  }
}

static void work(Job *job, guint thread) {
  for (guint i = 0; i < job->threads; i++)
    work_on(job, (thread + i) % job->threads, thread);
}

static void help(gpointer data) {
  Job *job = data;
  work(job, (guint)g_atomic_int_add(&job->helpers, 1) + 1);
}

void gst_arklt_workers_resize(GstArkltWorkers *workers, guint threads) {
  const guint helpers = MIN(threads ? threads : g_get_num_processors(), ARKLT_MAX_THREADS) - 1;
  if (helpers == workers->helpers)
    return;
  if (workers->pool)
    gst_task_pool_cleanup(workers->pool);
  gst_clear_object(&workers->pool);
  workers->helpers = helpers;
  if (helpers == 0)
    return;
  workers->pool = gst_shared_task_pool_new();
  gst_shared_task_pool_set_max_threads(GST_SHARED_TASK_POOL(workers->pool), helpers);
  gst_task_pool_prepare(workers->pool, NULL);
}

arklt_status gst_arklt_workers_run(void *user, arklt_task *task, void *context, uint32_t count) {
  const GstArkltWorkers *workers = user;
  Job job = {task, context, count, CLAMP(count, 1, workers->helpers + 1), .status = ARKLT_OK};
  const guint helpers = job.threads - 1;
  gpointer handles[ARKLT_MAX_THREADS];
  for (guint i = 0; i < helpers; i++)
    handles[i] = gst_task_pool_push(workers->pool, help, &job, NULL);
  work(&job, 0);
  for (guint i = 0; i < helpers; i++)
    gst_task_pool_join(workers->pool, handles[i]);
  return (arklt_status)g_atomic_int_get(&job.status);
}
