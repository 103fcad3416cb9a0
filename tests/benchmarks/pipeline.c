/* Whole gst-launch processes: both elements beside videoconvert, the estimators, and threads. */
#include "traffic.h"
#include "work.h"

#include <glib.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define FRAME_4K ((size_t)3840 * 2160 * 3 / 2)

typedef struct {
  const char *name;
  const char *size;
  unsigned frames;
  const char *elements;
  size_t against; /* the row that this one is compared with */
} pipeline;

#define HD "width=1920,height=1080", 600
#define UHD "width=3840,height=2160", 300

static const pipeline pipelines[] = {
    {"`identity`", HD, "identity", 0},
    {"`videoconvert` to NV12", HD, "videoconvert ! video/x-raw,format=NV12", 1},
    {"Default properties", HD, "arklt-forward ! arklt-inverse", 1},
    {"`rho=0.95`", HD, "arklt-forward rho=0.95 ! arklt-inverse", 3},
    {"`rho-mode=stream`", HD, "arklt-forward rho-mode=stream ! arklt-inverse", 3},
    {"`rho-mode=track`", HD, "arklt-forward rho-mode=track ! arklt-inverse", 3},
    {"4K, `n-threads=1`", UHD, "arklt-forward ! arklt-inverse", 6},
    {"4K, `n-threads=2`", UHD, "arklt-forward n-threads=2 ! arklt-inverse n-threads=2", 6},
};

#define PIPELINES (sizeof pipelines / sizeof *pipelines)

static void launch(void *context) {
  const pipeline *p = context;
  g_autofree char *command = g_strdup_printf(
      "timeout 120 gst-launch-1.0 -q --no-fault videotestsrc pattern=snow num-buffers=1 ! "
      "video/x-raw,format=I420,%s ! imagefreeze num-buffers=%u ! %s ! fakesink",
      p->size, p->frames, p->elements);
  int status;
  insist(g_spawn_command_line_sync(command, NULL, NULL, &status, NULL) && status == 0, command);
}

/* The memory traffic of both elements on a 4K frame, with no arithmetic. */
typedef struct {
  uint8_t *in;
  float *floats;
  uint8_t *out;
  size_t count;
} traffic;

static void *move_frames(void *context) {
  const traffic *t = context;
  for (int frame = 0; frame < 20; frame++) {
    widen(t->in, t->floats, t->count);
    narrow(t->floats, t->out, t->count);
  }
  return NULL;
}

static void on_one_thread(void *context) {
  move_frames(context);
}

static void on_two_threads(void *context) {
  traffic first = *(traffic *)context;
  const size_t half = first.count /= 2;
  traffic second = {first.in + half, first.floats + half, first.out + half, half};
  pthread_t thread;
  insist(pthread_create(&thread, NULL, move_frames, &second) == 0, "thread");
  move_frames(&first);
  pthread_join(thread, NULL);
}

static void print_memory_limit(void) {
  traffic t = {bench_memory(FRAME_4K), bench_memory(FRAME_4K * sizeof(float)),
               bench_memory(FRAME_4K), FRAME_4K};
  contender times[] = {{on_one_thread, &t, 0}, {on_two_threads, &t, 0}};
  race(times, 2, 2);
  for (size_t i = 0; i < 2; i++)
    printf("| 4K, widening and narrowing only, %zu thread%s | | %.2f | %s | %.2fx |\n", i + 1,
           i ? "s" : "", times[i].seconds * 1e3 / 20, i ? "1 thread" : "",
           times[i].seconds / times[0].seconds);
  free(t.in);
  free(t.floats);
  free(t.out);
}

int main(void) {
  contender times[PIPELINES];
  for (size_t i = 0; i < PIPELINES; i++)
    times[i] = (contender){launch, (void *)&pipelines[i], 0};
  race(times, PIPELINES, 60);
  puts("| Pipeline | Process, s | ms a frame | Against | Time |\n|---|--:|--:|---|--:|");
  for (size_t i = 0; i < PIPELINES; i++) {
    const pipeline *p = &pipelines[i];
    printf("| %s | %.3f | %.2f |", p->name, times[i].seconds, times[i].seconds * 1e3 / p->frames);
    if (p->against == i)
      puts(" | |");
    else
      printf(" %s | %.2fx |\n", pipelines[p->against].name,
             times[i].seconds / times[p->against].seconds);
  }
  print_memory_limit();
  return 0;
}
