/* Worker threads, and properties that change from other threads. Meant for ThreadSanitizer too. */
#define _GNU_SOURCE /* for pthread_setattr_default_np */
#include "signals.h"

#include <pthread.h>

#define PICTURE VIDEO_CAPS("NV12", 451, 299)

START_TEST(any_number_of_threads_gives_the_same_bytes) {
  static const struct {
    const char *caps, *properties;
  } cases[] = {
      {PICTURE, ""},
      {PICTURE, "rho-mode=track estimator=rate"},
      {PICTURE, "rho-mode=block"},
      {VIDEO_CAPS("RGBx", 300, 200), "form=factored block-width=16"},
      {STEREO, "block-width=960 block-height=1"},
  };
  const char *caps = cases[_i].caps;
  const gboolean audio = g_str_has_prefix(caps, "audio");
  uint64_t seed = 1;
  g_autoptr(GstHarness) one = rig_new(caps, "arklt-forward %s", cases[_i].properties);
  g_autoptr(GstHarness) many = rig_new(caps, "arklt-forward %s", cases[_i].properties);
  g_autoptr(GstHarness) inverse =
      rig_new(audio ? "audio/x-arklt" : "video/x-arklt", "arklt-inverse n-threads=3");
  for (guint threads = 0; threads <= 4; threads += 2) {
    g_object_set(rig_element(many, "arklt-forward"), "n-threads", threads, NULL);
    g_autoptr(GstBuffer) input =
        audio ? random_audio(&seed, caps, 96000) : random_picture(&seed, caps, 0);
    g_autoptr(GstBuffer) expected = rig_pass(one, gst_buffer_ref(input));
    g_autoptr(GstBuffer) packet = rig_pass(many, gst_buffer_ref(input));
    assert_same_bytes(expected, packet);
    g_autoptr(GstBuffer) result = rig_pass(inverse, gst_buffer_ref(packet));
    (audio ? assert_same_audio : assert_same_picture)(caps, input, result);
  }
}
END_TEST

START_TEST(any_number_of_threads_codes_and_decodes_the_same_bytes) {
  static const char *const cases[][2] = {
      {VIDEO_CAPS("I420", 1000, 600), "effort=fast"},
      {VIDEO_CAPS("NV12", 1000, 600), "bitrate=40000"},
      {VIDEO_CAPS("RGBx", 640, 480), "effort=best"},
      {VIDEO_CAPS("I420", 1000, 600), "block-width=16"},
      {STEREO, "block-width=960 block-height=1"},
  };
  const char *caps = cases[_i][0];
  const gboolean audio = g_str_has_prefix(caps, "audio");
  const char *coded = audio ? "audio/x-arklt-coded" : "video/x-arklt-coded";
  uint64_t seed = 4;
  g_autoptr(GstHarness) one = rig_new(caps, "arklt-encode %s", cases[_i][1]);
  g_autoptr(GstHarness) many = rig_new(caps, "arklt-encode %s", cases[_i][1]);
  g_autoptr(GstHarness) alone = rig_new(coded, "arklt-inverse");
  g_autoptr(GstHarness) together = rig_new(coded, "arklt-inverse n-threads=3");
  for (guint threads = 2; threads <= 5; threads += 3) {
    g_object_set(rig_element(many, "arklt-encode"), "n-threads", threads, NULL);
    g_autoptr(GstBuffer) input =
        audio ? random_audio(&seed, caps, 288000) : random_picture(&seed, caps, 0);
    g_autoptr(GstBuffer) expected = rig_pass(one, gst_buffer_ref(input));
    g_autoptr(GstBuffer) packet = rig_pass(many, gst_buffer_ref(input));
    assert_same_bytes(expected, packet);
    g_autoptr(GstBuffer) first = rig_pass(alone, gst_buffer_ref(packet));
    g_autoptr(GstBuffer) second = rig_pass(together, gst_buffer_ref(packet));
    assert_same_bytes(first, second);
  }
}
END_TEST

/* No address space holds such a stack, so every new thread is refused, whoever runs the test. */
static void refuse_threads(void) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, (size_t)1 << 60);
  ck_assert_int_eq(pthread_setattr_default_np(&attributes), 0);
  pthread_attr_destroy(&attributes);
}

START_TEST(where_threads_are_refused_the_caller_works_alone_with_one_warning) {
  uint64_t seed = 3;
  g_autoptr(GstHarness) harness =
      rig_new(PICTURE, "arklt-forward n-threads=4 ! arklt-inverse n-threads=4");
  refuse_threads();
  for (int i = 0; i < 3; i++) {
    g_autoptr(GstBuffer) input = random_picture(&seed, PICTURE, 0);
    g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(input));
    assert_same_picture(PICTURE, input, result);
  }
  for (int i = 0; i < 3; i++) {
    g_autoptr(GstMessage) warning = rig_message(harness, GST_MESSAGE_WARNING);
    ck_assert_int_eq(warning != NULL, i < 2); /* one from each element */
  }
}
END_TEST

typedef struct {
  GstHarness *harness;
  gint changes;
  gint done;
} Meddler;

static gpointer meddle(gpointer data) {
  static const char *const changes[][3] = {
      {"arklt-forward", "rho", "0.3"},
      {"arklt-forward", "block-width", "16"},
      {"arklt-forward", "rho-mode", "track"},
      {"arklt-forward", "n-threads", "2"},
      {"arklt-inverse", "n-threads", "3"},
      {"arklt-forward", "estimator", "rate"},
      {"arklt-forward", "block-height", "4"},
      {"arklt-forward", "palette", "<1,0.5>"},
      {"arklt-forward", "rho-mode", "block"},
      {"arklt-forward", "target-step", "3"},
      {"arklt-inverse", "form", "dense"},
      {"arklt-forward", "centering", "none"},
      {"arklt-forward", "redesign-threshold", "0"},
      {"arklt-forward", "form", "scaled"},
      {"arklt-forward", "rho-mode", "auto"},
      {"arklt-forward", "rho-vertical", "-0.9"},
      {"arklt-forward", "block-width", "8"},
      {"arklt-forward", "post-messages", "true"},
      {"arklt-forward", "n-threads", "1"},
      {"arklt-forward", "form", "auto"},
  };
  Meddler *meddler = data;
  for (int i = 0; !g_atomic_int_get(&meddler->done); i = (i + 1) % COUNT_OF(changes)) {
    rig_set(meddler->harness, changes[i][0], changes[i][1], changes[i][2]);
    rig_count(meddler->harness, changes[i][0], "redesigns");
    gst_harness_query_latency(meddler->harness);
    g_atomic_int_inc(&meddler->changes);
    g_usleep(300);
  }
  return NULL;
}

/* An application may touch the element from the streaming thread, in a synchronous handler. */
static GstBusSyncReply touch_sender(GstBus *bus G_GNUC_UNUSED, GstMessage *message,
                                    gpointer unused G_GNUC_UNUSED) {
  if (gst_message_has_name(message, "arklt-rho"))
    g_object_set(GST_MESSAGE_SRC(message), "post-messages", FALSE, NULL);
  return GST_BUS_PASS;
}

START_TEST(any_property_may_be_set_from_another_thread_while_playing) {
  uint64_t seed = 2;
  const char *caps = _i ? STEREO : VIDEO_CAPS("NV12", 256, 192);
  g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
  gst_bus_set_sync_handler(GST_ELEMENT_BUS(harness->element), touch_sender, NULL, NULL);
  g_autoptr(GstBuffer) input =
      _i ? random_audio(&seed, caps, 1000) : random_picture(&seed, caps, 0);
  g_autoptr(GstBuffer) all = gst_buffer_new();
  Meddler meddler = {harness, 0, 0};
  GThread *thread = g_thread_new("meddler", meddle, &meddler);
  for (int i = 0; i < 60 || g_atomic_int_get(&meddler.changes) < 100; i++) {
    rig_push(harness, gst_buffer_ref(input));
    if (_i) {
      all = gst_buffer_append(all, gst_buffer_ref(input));
      g_usleep(300);
    } else {
      g_autoptr(GstBuffer) result = rig_pull(harness);
      assert_same_bytes(input, result);
    }
  }
  g_atomic_int_set(&meddler.done, TRUE);
  g_thread_join(thread);
  rig_end(harness);
  if (_i) {
    g_autoptr(GstBuffer) result = pull_audio(harness, caps);
    assert_same_bytes(all, result);
  }
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, any_number_of_threads_gives_the_same_bytes, 0, 5);
  tcase_add_loop_test(tests, any_property_may_be_set_from_another_thread_while_playing, 0, 2);
  tcase_add_test(tests, where_threads_are_refused_the_caller_works_alone_with_one_warning);
  tcase_add_loop_test(tests, any_number_of_threads_codes_and_decodes_the_same_bytes, 0, 5);
  return rig_init();
}
