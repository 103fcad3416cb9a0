/* Once a stream of coded packets is under way, neither end allocates. The first round of pictures
 * does not count: a scheme, and a plane's own plan, take their memory when they are first needed.
 */
#include "clips.h"
#include "support/suite.h"
#include "transform/fast/allocations.h"

#include <stdlib.h>

enum {
  PICTURES = 7,
  FRAMES = 3 * PICTURES
};

START_TEST(the_steady_state_allocates_nothing) {
  clip source = clip_create(2 + (uint64_t)_i);
  source.config.bitrate = _i % 3 ? 0 : 200;
  arklt_encoder *encoder = NULL;
  arklt_decoder *decoder = NULL;
  size_t room = 0;
  REQUIRE(!arklt_encoder_create(&encoder) && !arklt_decoder_create(&decoder));
  REQUIRE(!arklt_encoder_configure(encoder, &source.config, NULL));
  REQUIRE(!arklt_encoder_bound(encoder, &source.frame, &room, NULL));
  uint8_t *packet = malloc(room);
  size_t calls[2][2] = {{0}}; /* [steady][decoder] */
  for (uint64_t i = 0; i < FRAMES; i++) {
    size_t size = 0;
    frame_paint(&source.frame, i % PICTURES);
    take_allocations();
    REQUIRE(!arklt_encoder_encode(encoder, &source.frame, packet, room, &size, NULL));
    calls[i >= PICTURES][0] += take_allocations().calls;
    REQUIRE(!arklt_decoder_read(decoder, packet, size, NULL, NULL));
    REQUIRE(!arklt_decoder_decode(decoder, &source.frame, NULL));
    calls[i >= PICTURES][1] += take_allocations().calls;
  }
  ck_assert(calls[0][0] > 0 && calls[0][1] > 0);
  ck_assert_msg(calls[1][0] + calls[1][1] == 0, "%zu allocations to encode and %zu to decode",
                calls[1][0], calls[1][1]);
  free(packet);
  arklt_encoder_destroy(encoder);
  arklt_decoder_destroy(decoder);
  clip_destroy(&source);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_steady_state_allocates_nothing, 0, CLIP_PERIOD - 2);
  return NULL;
}
