/* Times rho-mode=block, arklt-quantize and arklt-view against arklt-forward at a fixed rho, as
 * elements, on 1080p I420. */
#include "benchmarks/photos.h"
#include "benchmarks/traffic.h"
#include "benchmarks/work.h"

#include <gst/check/gstharness.h>
#include <math.h>
#include <stdio.h>

#define WIDTH 1920
#define HEIGHT 1080
#define FIXED "arklt-forward rho=0.95"
#define CAPS                                                                                       \
  "video/x-raw,format=I420,width=1920,height=1080,interlace-mode=progressive,"                     \
  "pixel-aspect-ratio=1/1,chroma-site=jpeg,colorimetry=bt601,framerate=25/1"

/* A stream is a scene long enough for its costs to expire, and then a cut to each photograph. */
#define SCENE_FRAMES 41
#define CUT_FRAMES 5
#define REPEATS 3
#define PERIOD 20

/* Some elements, and the frame that they are given. */
typedef struct {
  GstHarness *harness;
  GstBuffer *frame;
} stage;

static GstBuffer *wrap(photo p) {
  GstBuffer *frame = gst_buffer_new_wrapped_full(0, p.data, p.size, 0, p.size, p.data, free);
  GST_BUFFER_PTS(frame) = 0;
  return frame;
}

static stage open_stage(const char *elements, GstBuffer *frame) {
  const stage s = {gst_harness_new_parse(elements), frame};
  gst_harness_set_src_caps_str(s.harness, CAPS);
  return s;
}

static GstBuffer *pass(const stage *s) {
  insist(gst_harness_push(s->harness, gst_buffer_copy(s->frame)) == GST_FLOW_OK, "a push failed");
  GstBuffer *output = gst_harness_try_pull(s->harness);
  insist(output != NULL, "an element held a frame back");
  return output;
}

static void run(void *context) {
  gst_buffer_unref(pass(context));
}

/* Enough frames to take in a refresh of the costs. */
static void run_period(void *context) {
  for (size_t i = 0; i < PERIOD; i++)
    run(context);
}

static double seconds_of(stage *s) {
  const gint64 start = g_get_monotonic_time();
  run(s);
  return (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
}

/* One photograph, repeated to fill a frame. */
static GstBuffer *scene_of(size_t index) {
  const photo source = photo_load(index);
  const size_t size = (size_t)WIDTH * HEIGHT * 3 / 2;
  uint8_t *data = bench_memory(size);
  for (size_t i = 0, at = 0; i < PHOTO_PLANES; i++) {
    const arklt_plane *from = &source.planes[i];
    for (size_t y = 0; y < (i ? HEIGHT / 2 : HEIGHT); y++)
      for (size_t x = 0; x < (i ? WIDTH / 2 : WIDTH); x++)
        data[at++] =
            ((const uint8_t *)from->data)[y % from->height * from->width + x % from->width];
  }
  free(source.data);
  return wrap((photo){data, .size = size});
}

/* The time of each frame of the stream. It is the least of some runs, since noise only adds. */
static void time_stream(const char *element, GstBuffer *const *scenes, size_t count,
                        double *seconds) {
  for (size_t repeat = 0; repeat < REPEATS; repeat++) {
    stage s = open_stage(element, NULL);
    for (size_t i = 0; i < count; i++) {
      s.frame = scenes[i < SCENE_FRAMES ? 0 : 1 + (i - SCENE_FRAMES) / CUT_FRAMES];
      seconds[i] = fmin(seconds_of(&s), repeat ? seconds[i] : INFINITY);
    }
    gst_harness_teardown(s.harness);
  }
}

static void print_block_row(unsigned side, GstBuffer *const *scenes, size_t cuts) {
  g_autofree char *size = g_strdup_printf("block-width=%u block-height=%u", side, side);
  g_autofree char *fixed = g_strconcat(FIXED " ", size, NULL);
  g_autofree char *block = g_strconcat("arklt-forward rho-mode=block ", size, NULL);
  stage stages[] = {open_stage(fixed, scenes[0]), open_stage(block, scenes[0])};
  contender times[] = {{run_period, &stages[0], 0}, {run_period, &stages[1], 0}};
  race(times, G_N_ELEMENTS(times), 4);
  for (size_t i = 0; i < G_N_ELEMENTS(stages); i++)
    gst_harness_teardown(stages[i].harness);
  g_autofree double *seconds = g_new(double, SCENE_FRAMES + cuts * CUT_FRAMES);
  time_stream(block, scenes, SCENE_FRAMES + cuts * CUT_FRAMES, seconds);
  double mean = 0;
  double max = 0;
  for (size_t i = 1; i < SCENE_FRAMES; i++) {
    mean += seconds[i] / (SCENE_FRAMES - 1);
    max = fmax(max, seconds[i]);
  }
  double cut = 0; /* against the quickest frame after it, which does not learn */
  for (const double *s = seconds + SCENE_FRAMES; cuts-- > 0; s += CUT_FRAMES) {
    double later = INFINITY;
    for (size_t i = 1; i < CUT_FRAMES; i++)
      later = fmin(later, s[i]);
    cut = fmax(cut, s[0] / later);
  }
  printf("| %ux%u | %.2f | %.1f | %.1fx | %.2fx | %.2fx | %.2fx |\n", side, side,
         1e3 * times[0].seconds / PERIOD, 1e3 * times[1].seconds / PERIOD,
         times[1].seconds / times[0].seconds, max / mean, cut, seconds[0] / mean);
}

static void print_block_times(GstBuffer *tiled, unsigned only) {
  const size_t cuts = photo_count();
  g_autofree GstBuffer **scenes = g_new(GstBuffer *, 1 + cuts);
  scenes[0] = tiled;
  for (size_t i = 0; i < cuts; i++)
    scenes[1 + i] = scene_of(i);
  puts("| Blocks | Fixed rho, ms | `rho-mode=block`, ms | Time | Slowest frame of a scene | Of a "
       "cut | First frame |\n|---|--:|--:|--:|--:|--:|--:|");
  for (unsigned side = 4; side <= 32; side *= 2)
    if (!only || only == side)
      print_block_row(side, scenes, cuts);
  for (size_t i = 0; i < cuts; i++)
    gst_buffer_unref(scenes[1 + i]);
}

/* What follows arklt-forward, as a loop that only moves its bytes. */
typedef struct {
  stage forward;
  float *pixels; /* NULL to rewrite all the coefficients in place */
} traffic;

static void run_traffic(void *context) {
  const traffic *t = context;
  g_autoptr(GstBuffer) packet = pass(&t->forward);
  GstMapInfo map = GST_MAP_INFO_INIT;
  insist(gst_buffer_map(packet, &map, GST_MAP_READWRITE), "a packet is not writable");
  float *floats = (float *)(void *)map.data;
  negate(floats, t->pixels ? t->pixels : floats, (size_t)WIDTH * HEIGHT * (t->pixels ? 2 : 3) / 2);
  gst_buffer_unmap(packet, &map);
}

/* A packet is quantised in place, so each element follows arklt-forward, whose time is taken off.
 */
static void print_filter_times(GstBuffer *tiled) {
  static const char *const filters[] = {
      "identity",
      "arklt-quantize",
      "arklt-quantize post-messages=false",
      "arklt-quantize step=8.3",
      "arklt-quantize step=2",
      "arklt-quantize keep=16",
      "arklt-view",
      "arklt-view mode=gathered",
      "arklt-view mode=rho",
  };
  enum {
    FILTERS = G_N_ELEMENTS(filters)
  };
  stage stages[FILTERS];
  contender times[FILTERS + 2];
  for (size_t i = 0; i < FILTERS; i++) {
    g_autofree char *elements = g_strconcat(FIXED " ! ", filters[i], NULL);
    stages[i] = open_stage(elements, tiled);
    times[i] = (contender){run, &stages[i], 0};
  }
  traffic loops[] = {{stages[0], NULL}, {stages[0], bench_memory(sizeof(float) * WIDTH * HEIGHT)}};
  times[FILTERS] = (contender){run_traffic, &loops[0], 0};
  times[FILTERS + 1] = (contender){run_traffic, &loops[1], 0};
  race(times, G_N_ELEMENTS(times), 6);
  const double fixed = times[0].seconds;
  printf("| Work | ms a frame | Time |\n|---|--:|--:|\n| `" FIXED "` | %.2f | 1.00x |\n",
         1e3 * fixed);
  for (size_t i = 1; i < G_N_ELEMENTS(times); i++) {
    if (i < FILTERS)
      printf("| `%s` |", filters[i]);
    else
      printf("| Only moving the %s bytes |", i == FILTERS ? "quantiser's" : "view's");
    printf(" %.2f | %.2fx |\n", 1e3 * (times[i].seconds - fixed), times[i].seconds / fixed - 1);
  }
  putchar('\n');
  for (size_t i = 0; i < FILTERS; i++)
    gst_harness_teardown(stages[i].harness);
  free(loops[1].pixels);
}

/* An argument asks for one part alone: "filters", or the side of a block. */
int main(int argc, char **argv) {
  gst_init(&argc, &argv);
  g_autoptr(GstBuffer) tiled = wrap(photo_tiled(WIDTH, HEIGHT));
  const unsigned side = argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 0;
  for (const char *const *set = work_sets(); *set; set++) {
    work_announce(*set);
    if (!side)
      print_filter_times(tiled);
    if (side || argc < 2)
      print_block_times(tiled, side);
  }
  return EXIT_SUCCESS;
}
