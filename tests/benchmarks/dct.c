/* The 8x8 kernels beside other libraries' DCTs, on a 1080p 8-bit plane. */
#include "peers.h"

#include <stdio.h>

#define WIDTH 1920
#define HEIGHT 1080
#define SETS 3
#define ENTRIES (SETS + PEER_COUNT)

static const struct {
  const char *cpu;
  peer_kind against;
} sets[SETS] = {{"avx512", PEER_JPEG_ISLOW}, {"avx2", PEER_JPEG_ISLOW}, {"c", PEER_JPEG_FLOAT}};

static double per_block(contender c) {
  return c.seconds * 1e9 * 64 / (WIDTH * HEIGHT);
}

static void print(contender times[ENTRIES][2]) {
  puts("| 8x8, 1080p 8-bit plane | Forward, ns a block | Inverse | Against | Forward speed | "
       "Inverse speed |\n|---|--:|--:|---|--:|--:|");
  for (size_t i = 0; i < SETS; i++) {
    const contender *other = times[SETS + sets[i].against];
    if (!times[i][0].run)
      continue;
    printf("| arklt, %s | %.1f | %.1f |", sets[i].cpu, per_block(times[i][0]),
           per_block(times[i][1]));
    if (other->run)
      printf(" %s | %.2fx | %.2fx |\n", peer_name(sets[i].against),
             other[0].seconds / times[i][0].seconds, other[1].seconds / times[i][1].seconds);
    else
      puts(" libjpeg-turbo is not installed | | |");
  }
  for (peer_kind kind = 0; kind < PEER_COUNT; kind++)
    if (times[SETS + kind][0].run)
      printf("| %s | %.1f | %.1f | | | |\n", peer_name(kind), per_block(times[SETS + kind][0]),
             per_block(times[SETS + kind][1]));
}

int main(void) {
  contender times[ENTRIES][2];
  for (size_t i = 0; i < ENTRIES; i++) {
    const arklt_plane plane = make_picture(WIDTH, HEIGHT, ARKLT_SAMPLE_U8, 8, 0, 1);
    if (i < SETS) {
      work *w = work_new(sets[i].cpu, 8, 8, plane);
      times[i][0] = (contender){w ? work_forward : NULL, w, 0};
      times[i][1] = (contender){w ? work_inverse : NULL, w, 0};
    } else {
      peer *p = peer_new((peer_kind)(i - SETS), plane);
      times[i][0] = (contender){p ? peer_forward : NULL, p, 0};
      times[i][1] = (contender){p ? peer_inverse : NULL, p, 0};
    }
  }
  race((contender *)times, sizeof times / sizeof(contender), 3);
  print(times);
  for (size_t i = 0; i < ENTRIES; i++)
    if (i < SETS)
      work_free(times[i][0].context);
    else
      peer_free(times[i][0].context);
  return 0;
}
