/* Other sample layouts beside planar 8-bit, with the same number of samples as a 1080p plane. */
#include "work.h"

#include <stdio.h>

static const struct {
  const char *name;
  uint32_t width;
  uint32_t height;
  arklt_sample_type type;
  uint8_t depth;
  uint8_t shift;
  size_t components;
  uint32_t band;
} formats[] = {
    {"Planar 8-bit", 1920, 1080, ARKLT_SAMPLE_U8, 8, 0, 1, 0},
    {"Planar 10-bit", 1920, 1080, ARKLT_SAMPLE_U16, 10, 0, 1, 0},
    {"NV12 chroma", 960, 1080, ARKLT_SAMPLE_U8, 8, 0, 2, 4},
    {"P010 luma", 1920, 1080, ARKLT_SAMPLE_U16, 10, 6, 1, 0},
    {"P010 chroma", 960, 1080, ARKLT_SAMPLE_U16, 10, 6, 2, 4},
    {"4-byte RGB", 1920, 272, ARKLT_SAMPLE_U8, 8, 0, 4, 4},
    {"Stereo S16", 8, 129600, ARKLT_SAMPLE_S16, 16, 0, 2, 512},
    {"Stereo S24", 8, 129600, ARKLT_SAMPLE_S24, 24, 0, 2, 512},
};

#define FORMATS (sizeof formats / sizeof *formats)

static double per_sample(contender c) {
  const work *w = c.context;
  return c.seconds * 1e9 / ((double)w->plane.width * w->plane.height * (double)w->components);
}

static void measure(const char *cpu) {
  contender times[FORMATS][2];
  for (size_t i = 0; i < FORMATS; i++) {
    work *w = work_new(cpu, 8, 8,
                       make_picture(formats[i].width, formats[i].height, formats[i].type,
                                    formats[i].depth, formats[i].shift, formats[i].components));
    w->band = formats[i].band;
    times[i][0] = (contender){work_forward, w, 0};
    times[i][1] = (contender){work_inverse, w, 0};
  }
  race((contender *)times, 2 * FORMATS, 3);
  printf("| 8x8, %s | Forward, ns a sample | Inverse | Forward time | Inverse time |\n"
         "|---|--:|--:|--:|--:|\n",
         cpu);
  for (size_t i = 0; i < FORMATS; i++)
    printf("| %s | %.3f | %.3f | %.2fx | %.2fx |\n", formats[i].name, per_sample(times[i][0]),
           per_sample(times[i][1]), per_sample(times[i][0]) / per_sample(times[0][0]),
           per_sample(times[i][1]) / per_sample(times[0][1]));
  for (size_t i = 0; i < FORMATS; i++)
    work_free(times[i][0].context);
}

int main(void) {
  for (const char *const *set = work_sets(); *set; set++) {
    measure(*set);
    puts("");
  }
  return 0;
}
