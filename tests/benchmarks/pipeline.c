/* Whole gst-launch processes on a frame of photographs: both elements beside videoconvert, the
 * estimators, and threads. Loops that only move the same bytes show the machine's limit. */
#include "photos.h"
#include "traffic.h"
#include "work.h"

#include <glib.h>
#include <glib/gstdio.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* A frame, in a file for the pipelines and in memory for the loops. */
typedef struct {
  uint32_t width;
  uint32_t height;
  unsigned frames;
  photo picture;
  char *path;
  float *floats;
  uint8_t *returned;
} source;

typedef struct {
  const char *name;
  source *input;
  const char *elements; /* NULL for the loops */
  size_t against;       /* the row that this one is compared with */
  size_t threads;       /* of the loops */
} pipeline;

static source hd = {1920, 1080, .frames = 600};
static source uhd = {3840, 2160, .frames = 150};

static const pipeline pipelines[] = {
    {"`identity`", &hd, "identity", 0, 0},
    {"`videoconvert` to NV12", &hd, "videoconvert ! video/x-raw,format=NV12", 1, 0},
    {"Default properties", &hd, "arklt-forward ! arklt-inverse", 1, 0},
    {"`rho=0.95`", &hd, "arklt-forward rho=0.95 ! arklt-inverse", 1, 0},
    {"`rho-mode=track`", &hd, "arklt-forward rho-mode=track ! arklt-inverse", 1, 0},
    {"Moving the bytes only", &hd, NULL, 1, 1},
    {"4K, `n-threads=1`", &uhd, "arklt-forward ! arklt-inverse", 6, 0},
    {"4K, `n-threads=2`", &uhd, "arklt-forward n-threads=2 ! arklt-inverse n-threads=2", 6, 0},
    {"4K, moving the bytes only", &uhd, NULL, 6, 1},
    {"4K, moving them in two threads", &uhd, NULL, 6, 2},
};

#define PIPELINES (sizeof pipelines / sizeof *pipelines)

static void open_source(source *s, const char *folder) {
  s->picture = photo_tiled(s->width, s->height);
  s->path = g_strdup_printf("%s/%u.yuv", folder, s->height);
  s->floats = bench_memory(s->picture.size * sizeof *s->floats);
  s->returned = bench_memory(s->picture.size);
  insist(g_file_set_contents(s->path, (char *)s->picture.data, (gssize)s->picture.size, NULL),
         s->path);
}

static void close_source(source *s) {
  g_remove(s->path);
  g_free(s->path);
  free(s->picture.data);
  free(s->floats);
  free(s->returned);
}

static void launch(void *context) {
  const pipeline *p = context;
  const source *s = p->input;
  g_autofree char *path = g_shell_quote(s->path);
  g_autofree char *command = g_strdup_printf(
      "timeout 120 gst-launch-1.0 -q --no-fault filesrc location=%s blocksize=%zu ! "
      "rawvideoparse format=i420 width=%u height=%u ! imagefreeze num-buffers=%u ! "
      "%s ! fakesink",
      path, s->picture.size, s->width, s->height, s->frames, p->elements);
  int status;
  insist(g_spawn_command_line_sync(command, NULL, NULL, &status, NULL) && status == 0, command);
}

/* The memory traffic of both elements on a part of each frame, with no arithmetic. */
typedef struct {
  const source *input;
  size_t first;
  size_t count;
} share;

static void *move_share(void *context) {
  const share *part = context;
  const source *s = part->input;
  for (unsigned frame = 0; frame < s->frames; frame++) {
    widen(s->picture.data + part->first, s->floats + part->first, part->count);
    narrow(s->floats + part->first, s->returned + part->first, part->count);
  }
  return NULL;
}

static void move_frames(void *context) {
  const pipeline *p = context;
  const size_t count = p->input->picture.size / p->threads;
  share second = {p->input, count, count};
  pthread_t thread;
  const bool shared = p->threads > 1;
  if (shared)
    insist(pthread_create(&thread, NULL, move_share, &second) == 0, "thread");
  move_share(&(share){p->input, 0, count});
  if (shared)
    pthread_join(thread, NULL);
}

static void measure(const char *cpu) {
  contender times[PIPELINES];
  for (size_t i = 0; i < PIPELINES; i++)
    times[i] = (contender){pipelines[i].elements ? launch : move_frames, (void *)&pipelines[i], 0};
  g_setenv("ARKLT_CPU", cpu, TRUE);
  race(times, PIPELINES, 60);
  printf("| Pipeline, %s | ms a frame | Against | Time |\n|---|--:|---|--:|\n", cpu);
  for (size_t i = 0; i < PIPELINES; i++) {
    const pipeline *p = &pipelines[i];
    printf("| %s | %.2f |", p->name, times[i].seconds * 1e3 / p->input->frames);
    if (p->against == i)
      puts(" | |");
    else
      printf(" %s | %.2fx |\n", pipelines[p->against].name,
             times[i].seconds / times[p->against].seconds);
  }
  puts("");
}

int main(void) {
  photo_count(); /* a benchmark that is skipped leaves no folder */
  g_autofree char *folder = g_dir_make_tmp("arklt-bench-XXXXXX", NULL);
  insist(folder, "a temporary folder");
  open_source(&hd, folder);
  open_source(&uhd, folder);
  for (const char *const *set = work_sets(); *set; set++)
    measure(*set);
  close_source(&hd);
  close_source(&uhd);
  g_rmdir(folder);
  return 0;
}
