/* arklt-encode beside jpegenc, as elements: bytes on each photograph, and time on a tiled frame. */
#include "photos.h"
#include "work.h"

#include <arklt/arklt.h>
#include <gst/check/gstharness.h>
#include <math.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
  const char *name;
  const char *encoder; /* its last property takes the setting */
  const char *decoder;
  int setting; /* for the timed frame */
} coder;

static const coder coders[] = {
    {"`jpegenc`", "jpegenc quality=", "jpegdec", 88},
    {"`effort=fast`", "arklt-encode effort=fast step=", "arklt-inverse", 10},
    {"`effort=normal`", "arklt-encode effort=normal step=", "arklt-inverse", 10},
    {"`effort=best`", "arklt-encode effort=best step=", "arklt-inverse", 10},
    {"`effort=best rho=1`", "arklt-encode effort=best rho=1 step=", "arklt-inverse", 10},
    {"`effort=fast n-threads=2`",
     "arklt-encode effort=fast n-threads=2 step=", "arklt-inverse n-threads=2", 10},
    {"`effort=normal n-threads=2`", "arklt-encode n-threads=2 step=", "arklt-inverse n-threads=2",
     10},
    {"16x16 blocks, `effort=fast`",
     "arklt-encode effort=fast block-width=16 block-height=16 step=", "arklt-inverse", 10},
};
enum {
  JPEG = 0,
  BEST = 3,
  DCT = 4,
  SIZED = 5 /* the coders up to here are also measured in bytes */
};

static const int qualities[] = {15, 30, 50, 65, 78, 86, 92, 96, 99};
static const int steps[] = {4, 8, 16, 32};

/* An element, and the buffer that it is given again and again. */
typedef struct {
  GstHarness *harness;
  GstBuffer *input;
} stage;

static GstBuffer *pass(const stage *s) {
  insist(gst_harness_push(s->harness, gst_buffer_copy(s->input)) == GST_FLOW_OK, "a push failed");
  GstBuffer *output = gst_harness_try_pull(s->harness);
  insist(output != NULL, "an element held a frame back");
  return output;
}

static void run(void *context) {
  gst_buffer_unref(pass(context));
}

/* Y, U and V weigh 6, 1 and 1. */
static double weighted_psnr(const photo *p, GstBuffer *decoded) {
  GstMapInfo map;
  insist(gst_buffer_map(decoded, &map, GST_MAP_READ) && map.size == p->size,
         "a frame changed size");
  double psnr = 0;
  for (size_t plane = 0, at = 0; plane < PHOTO_PLANES; plane++) {
    const size_t area = (size_t)p->planes[plane].width * p->planes[plane].height;
    double sum = 0;
    for (const size_t end = at + area; at < end; at++)
      sum += (p->data[at] - map.data[at]) * (p->data[at] - map.data[at]);
    psnr += (plane ? 1 : 6) / 8.0 * 10 * log10(255.0 * 255 * (double)area / sum);
  }
  gst_buffer_unmap(decoded, &map);
  return psnr;
}

/* Sets up an encoder and its decoder, and returns the bytes and the PSNR that they give. */
static arklt_curve_point open_stages(const coder *c, int setting, const photo *p, stage stages[2]) {
  g_autofree char *encoder = g_strdup_printf("%s%d", c->encoder, setting);
  stages[0] = (stage){gst_harness_new_parse(encoder), gst_buffer_new_memdup(p->data, p->size)};
  GST_BUFFER_PTS(stages[0].input) = 0;
  g_autofree char *caps = g_strdup_printf(
      "video/x-raw,format=I420,width=%u,height=%u,interlace-mode=progressive,pixel-aspect-ratio=1/"
      "1,"
      "chroma-site=jpeg,colorimetry=bt601,framerate=25/1",
      p->planes[0].width, p->planes[0].height);
  gst_harness_set_src_caps_str(stages[0].harness, caps);
  stages[1] = (stage){gst_harness_new_parse(c->decoder), pass(&stages[0])};
  gst_harness_set_src_caps(stages[1].harness, gst_pad_get_current_caps(stages[0].harness->sinkpad));
  g_autoptr(GstBuffer) decoded = pass(&stages[1]);
  return (arklt_curve_point){.rate = (double)gst_buffer_get_size(stages[1].input),
                             .psnr = weighted_psnr(p, decoded)};
}

static void close_stages(stage stages[2]) {
  for (size_t i = 0; i < 2; i++) {
    gst_buffer_unref(stages[i].input);
    gst_harness_teardown(stages[i].harness);
  }
}

static double bd_rate(const arklt_curve_point *reference, size_t count,
                      const arklt_curve_point *test) {
  double percent = 0;
  insist(arklt_bd_rate(reference, count, test, COUNT(steps), &percent) == ARKLT_OK, "no BD-rate");
  return percent;
}

static void print_sizes(void) {
  double means[SIZED] = {0}; /* against jpegenc; in its own place, `best` against the DCT */
  double worst[SIZED] = {-100, -100, -100, -100, -100};
  for (size_t index = 0; index < photo_count(); index++) {
    const photo p = photo_load(index);
    arklt_curve_point points[SIZED][COUNT(qualities)];
    for (size_t c = 0; c < SIZED; c++)
      for (size_t i = 0; i < (c == JPEG ? COUNT(qualities) : COUNT(steps)); i++) {
        stage stages[2];
        points[c][i] = open_stages(&coders[c], c == JPEG ? qualities[i] : steps[i], &p, stages);
        close_stages(stages);
      }
    for (size_t c = 0; c < SIZED; c++) {
      const double percent = c == JPEG ? bd_rate(points[DCT], COUNT(steps), points[BEST])
                                       : bd_rate(points[JPEG], COUNT(qualities), points[c]);
      means[c] += percent / (double)photo_count();
      worst[c] = fmax(worst[c], percent);
    }
    free(p.data);
  }
  puts("| Coder | Against | BD-rate, mean | On the worst picture |\n|---|---|--:|--:|");
  for (size_t c = 1; c < SIZED; c++)
    printf("| %s | `jpegenc` | %.1f %% | %.1f %% |\n", coders[c].name, means[c], worst[c]);
  printf("| %s | %s | %.2f %% | %.2f %% |\n\n", coders[BEST].name, coders[DCT].name, means[JPEG],
         worst[JPEG]);
}

static void print_times(void) {
  const photo p = photo_tiled(1920, 1080);
  stage stages[COUNT(coders)][2];
  arklt_curve_point points[COUNT(coders)];
  contender times[2 * COUNT(coders)];
  for (size_t c = 0; c < COUNT(coders); c++) {
    points[c] = open_stages(&coders[c], coders[c].setting, &p, stages[c]);
    for (size_t i = 0; i < 2; i++)
      times[2 * c + i] = (contender){run, &stages[c][i], 0};
  }
  race(times, COUNT(times), 15);
  puts("| Coder | kB | PSNR | Encoding, ms | Against `jpegenc` | Decoding, ms | Against `jpegdec` "
       "|\n"
       "|---|--:|--:|--:|--:|--:|--:|");
  for (size_t c = 0; c < COUNT(coders); c++) {
    printf("| %s | %.0f | %.1f |", coders[c].name, points[c].rate / 1000, points[c].psnr);
    for (size_t i = 0; i < 2; i++)
      printf(" %.1f | %.2fx |", times[2 * c + i].seconds * 1e3,
             times[2 * c + i].seconds / times[i].seconds);
    putchar('\n');
    close_stages(stages[c]);
  }
  free(p.data);
}

/* With any argument, only the times are measured. */
int main(int argc, char **argv) {
  gst_init(&argc, &argv);
  if (argc < 2)
    print_sizes();
  for (const char *const *set = work_sets(); *set; set++) {
    work_announce(*set);
    print_times();
  }
  return 0;
}
