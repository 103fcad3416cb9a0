/* Shares numbered tasks between the calling thread and a GstTaskPool.
 *
 * Each thread takes the next task when it is free, so one that starts late only does less. */
#include "workers.h"

typedef struct {
  GstArkltTask task;
  gpointer context;
  gint count;
  gint threads; /* this and the rest are atomic */
  gint next;
  gint status;
} Job;

static void work(gpointer data) {
  Job *job = data;
  const gint thread = g_atomic_int_add(&job->threads, 1);
  for (gint task = g_atomic_int_add(&job->next, 1); task < job->count;
       task = g_atomic_int_add(&job->next, 1)) {
    const arklt_status status = job->task(job->context, (guint)task, (guint)thread);
    if (status != ARKLT_OK)
      g_atomic_int_set(&job->status, (gint)status);
  }
}

void gst_arklt_workers_resize(GstArkltWorkers *workers, guint threads) {
  const guint helpers = MIN(threads ? threads : g_get_num_processors(), GST_ARKLT_MAX_THREADS) - 1;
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

arklt_status gst_arklt_workers_run(GstArkltWorkers *workers, GstArkltTask task, gpointer context,
                                   guint count) {
  Job job = {.task = task, .context = context, .count = (gint)count, .status = ARKLT_OK};
  gpointer handles[GST_ARKLT_MAX_THREADS];
  guint started = 0;
  for (; started < workers->helpers && started + 1 < count; started++)
    handles[started] = gst_task_pool_push(workers->pool, work, &job, NULL);
  work(&job);
  for (guint i = 0; i < started; i++)
    gst_task_pool_join(workers->pool, handles[i]);
  return (arklt_status)g_atomic_int_get(&job.status);
}
