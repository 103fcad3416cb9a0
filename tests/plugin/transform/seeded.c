/* Round trips over random formats, sizes, strides, blocks, rho and buffer cuts.
 * Each test's seed is its loop index, which Check prints when it fails. */
#include "signals.h"

#define SEEDS 4
#define CASES 50

static const char *pick(uint64_t *seed, GStrv names) {
  return names[random_below(seed, g_strv_length(names))];
}

static guint block_side(uint64_t *seed, guint limit) {
  return random_below(seed, 3) ? 1 + random_below(seed, 1 + random_below(seed, limit)) : 8;
}

static double random_rho(uint64_t *seed) {
  return random_below(seed, 4) ? 2 * random_uniform(seed) - 1 : random_below(seed, 3) - 1.0;
}

static GstHarness *random_elements(uint64_t *seed, const char *caps, guint widest) {
  static const char *const modes[] = {"fixed", "fixed", "stream", "track", "block"};
  static const char *const centerings[] = {"auto", "mean", "mid", "none"};
  GstHarness *harness = rig_new(caps, BOTH);
  GstElement *forward = rig_element(harness, "arklt-forward");
  g_object_set(forward, "block-width", block_side(seed, widest), NULL);
  g_object_set(forward, "block-height", block_side(seed, 64), NULL);
  g_object_set(forward, "rho-horizontal", random_rho(seed), NULL);
  g_object_set(forward, "rho-vertical", random_rho(seed), NULL);
  g_object_set(forward, "n-threads", 1 + random_below(seed, 2), NULL);
  rig_set(harness, "arklt-forward", "rho-mode", modes[random_below(seed, 5)]);
  rig_set(harness, "arklt-forward", "centering", centerings[random_below(seed, 4)]);
  rig_set(harness, "arklt-forward", "estimator", random_below(seed, 4) ? "correlation" : "rate");
  return harness;
}

START_TEST(any_video_returns_exactly) {
  uint64_t seed = (uint64_t)_i;
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  for (int i = 0; i < CASES; i++) {
    const guint width = 1 + random_below(&seed, 90);
    const guint height = 1 + random_below(&seed, 70);
    g_autofree char *caps = video_caps(pick(&seed, formats), width, height);
    g_autoptr(GstHarness) harness = random_elements(&seed, caps, 64);
    for (int frame = 0; frame < 2; frame++) {
      g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 8 * random_below(&seed, 4));
      g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(picture));
      assert_same_picture(caps, picture, result);
    }
  }
}
END_TEST

START_TEST(any_audio_returns_exactly) {
  uint64_t seed = (uint64_t)_i;
  g_auto(GStrv) formats = supported_formats("audio/x-raw");
  for (int i = 0; i < CASES; i++) {
    const guint channels = 1 + random_below(&seed, 5);
    const gboolean interleaved = random_below(&seed, 2) != 0;
    g_autofree char *caps = audio_caps(pick(&seed, formats), channels, interleaved);
    g_autoptr(GstHarness) harness = random_elements(&seed, caps, 200);
    const gsize length = 1 + random_below(&seed, 4000);
    g_autoptr(GstBuffer) audio = random_audio(&seed, caps, length);
    for (gsize first = 0; first < length;) {
      const gsize wanted = random_below(&seed, 900);
      GstBuffer *piece = audio_piece(caps, audio, first, MIN(wanted, length - first));
      if (random_below(&seed, 8) == 0)
        GST_BUFFER_FLAG_SET(piece, GST_BUFFER_FLAG_DISCONT);
      rig_push(harness, piece);
      first += wanted;
    }
    rig_end(harness);
    g_autoptr(GstBuffer) result = pull_audio(harness, caps);
    assert_same_audio(caps, audio, result);
  }
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, any_video_returns_exactly, 0, SEEDS);
  tcase_add_loop_test(tests, any_audio_returns_exactly, 0, SEEDS);
  return rig_init();
}
