/* The table of coders, and the clock that times them. */
#include "coders.h"

#include <time.h>

/* The peers' points span about the PSNR of the steps 4 to 32. */
const coder_type coder_types[CODER_COUNT] = {
    {"mjpeg", "q", "huffman=optimal qmin=1", .is_peer = TRUE, 5, {1, 2, 4, 8, 16}},
    {"arklt-fast", "step", "effort=fast", .effort = ARKLT_EFFORT_FAST},
    {"arklt-normal", "step", "effort=normal", .effort = ARKLT_EFFORT_NORMAL},
    {"arklt-best", "step", "effort=best", .effort = ARKLT_EFFORT_BEST},
    {"arklt-dct", "step", "effort=best rho=1", .effort = ARKLT_EFFORT_BEST, .is_dct = TRUE},
    {"libwebp",
     "quality",
     "preset=default compression_level=4",
     .is_peer = TRUE,
     5,
     {98, 92, 80, 55, 25}},
    {"libx264",
     "qp",
     "preset=medium tune=psnr g=1 x264-params=ipratio=1",
     .is_peer = TRUE,
     4,
     {16, 22, 28, 34},
     .for_each_bit = 6},
    {"libx265",
     "qp",
     "preset=medium tune=psnr g=1 "
     "x265-params=ipratio=1:info=0:pools=none:frame-threads=1:log-level=none",
     .is_peer = TRUE,
     4,
     {16, 22, 28, 34}},
    {"libaom-av1",
     "crf",
     "usage=allintra cpu-used=6 tune=psnr b=0 lag-in-frames=0",
     .is_peer = TRUE,
     4,
     {6, 14, 26, 38}},
};

double coder_clock(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}
