/* Shares numbered tasks between the calling thread and some helper threads.
 *
 * Each thread starts on a run of tasks of its own, so the inverse finds the coefficients in the
 * cache of the core that made them. Then it helps with the other runs, so a thread that starts
 * late only does less. A GstTaskPool would not do: it queues a task even when it cannot start a
 * thread for it, and joining that task then never returns. */
#include "workers.h"

typedef struct {
  arklt_task *task;
  gpointer context;
  guint count;
  guint threads;
  gint status;                   /* atomic */
  gint taken[ARKLT_MAX_THREADS]; /* of each run; atomic */
} Job;

struct GstArkltTeam {
  GThread *threads[ARKLT_MAX_THREADS];
  guint size;
  GMutex lock; /* guards the rest */
  GCond posted;
  GCond finished;
  Job *job;     /* NULL once its tasks are all taken */
  guint serial; /* counts the jobs */
  guint named;  /* helpers that have taken their thread number */
  guint busy;
  gboolean closing;
};

static void work_on(Job *job, guint run, guint thread) {
  const guint first = (guint)((guint64)job->count * run / job->threads);
  const guint length = (guint)((guint64)job->count * (run + 1) / job->threads) - first;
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

static gpointer help(gpointer data) {
  GstArkltTeam *team = data;
  g_mutex_lock(&team->lock);
  const guint thread = ++team->named;
  for (guint served = 0; !team->closing;) {
    Job *job = team->job;
    if (!job || served == team->serial || thread >= job->threads) {
      g_cond_wait(&team->posted, &team->lock);
      continue;
    }
    served = team->serial;
    team->busy++;
    g_mutex_unlock(&team->lock);
    work(job, thread);
    g_mutex_lock(&team->lock);
    if (--team->busy == 0)
      g_cond_signal(&team->finished);
  }
  g_mutex_unlock(&team->lock);
  return NULL;
}

static void free_team(GstArkltTeam *team) {
  g_mutex_lock(&team->lock);
  team->closing = TRUE;
  g_cond_broadcast(&team->posted);
  g_mutex_unlock(&team->lock);
  for (guint i = 0; i < team->size; i++)
    g_thread_join(team->threads[i]);
  g_mutex_clear(&team->lock);
  g_cond_clear(&team->posted);
  g_cond_clear(&team->finished);
  g_free(team);
}

void gst_arklt_workers_resize(GstArkltWorkers *workers, GstElement *element, guint threads) {
  const guint wanted = MIN(threads ? threads : g_get_num_processors(), ARKLT_MAX_THREADS) - 1;
  if (wanted == workers->wanted)
    return;
  g_clear_pointer(&workers->team, free_team);
  workers->wanted = wanted;
  if (wanted == 0)
    return;
  GstArkltTeam *team = workers->team = g_new0(GstArkltTeam, 1);
  g_mutex_init(&team->lock);
  g_cond_init(&team->posted);
  g_cond_init(&team->finished);
  g_autoptr(GError) error = NULL;
  while (team->size < wanted && !error) {
    team->threads[team->size] = g_thread_try_new("arklt-worker", help, team, &error);
    team->size += !error;
  }
  if (error)
    GST_ELEMENT_WARNING(
        element, CORE, THREAD,
        ("the system refuses new threads, so %u of %u do the work", team->size + 1, wanted + 1),
        ("%s", error->message));
}

static arklt_status run(void *user, arklt_task *task, void *context, uint32_t count) {
  GstArkltTeam *team = ((GstArkltWorkers *)user)->team;
  Job job = {task, context, count, CLAMP(count, 1, team->size + 1), .status = ARKLT_OK};
  if (job.threads == 1) {
    work(&job, 0);
    return (arklt_status)job.status;
  }
  g_mutex_lock(&team->lock);
  team->job = &job;
  team->serial++;
  g_cond_broadcast(&team->posted);
  g_mutex_unlock(&team->lock);
  work(&job, 0);
  g_mutex_lock(&team->lock);
  team->job = NULL;
  while (team->busy)
    g_cond_wait(&team->finished, &team->lock);
  g_mutex_unlock(&team->lock);
  return (arklt_status)g_atomic_int_get(&job.status);
}

arklt_parallel_for *gst_arklt_workers_callback(const GstArkltWorkers *workers) {
  return workers->team ? run : NULL;
}
