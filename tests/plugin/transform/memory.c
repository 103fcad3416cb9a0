/* What the elements take from the heap, beside `identity`. It counts through the GNU C library. */
#include "signals.h"

#include <malloc.h>
#include <sys/resource.h>

#define HD VIDEO_CAPS("I420", 1920, 1080)

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);

static gint allocations;

void *malloc(size_t size) {
  g_atomic_int_inc(&allocations);
  return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
  g_atomic_int_inc(&allocations);
  return __libc_calloc(nmemb, size);
}

static gint64 heap_in_use(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (gint64)(heap.uordblks + heap.hblkhd);
}

static glong page_faults(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_minflt;
}

static void run(GstHarness *harness, GstBuffer *input, int count) {
  gst_harness_set_drop_buffers(harness, TRUE);
  for (int i = 0; i < count; i++)
    rig_push(harness, gst_buffer_ref(input));
}

static GstBuffer *input_for(const char *caps) {
  uint64_t seed = 1;
  return g_str_has_prefix(caps, "audio") ? random_audio(&seed, caps, 1000)
                                         : random_picture(&seed, caps, 0);
}

START_TEST(the_steady_state_neither_allocates_nor_grows_nor_faults) {
  static const char *const cases[][2] = {
      {VIDEO_CAPS("I420", 64, 48), "arklt-forward"},
      {VIDEO_CAPS("NV12", 64, 48), "arklt-forward rho-mode=track n-threads=2"},
      {GRAY, "arklt-forward rho-mode=block"},
      {STEREO, "arklt-forward"},
      {GRAY, "arklt-encode effort=fast"},
      {VIDEO_CAPS("I420", 32, 16), "arklt-encode bitrate=100 n-threads=2"},
      {VIDEO_CAPS("RGB", 16, 16), "arklt-encode effort=best"},
      {MONO, "arklt-encode effort=fast"},
  };
  const char *caps = cases[_i][0];
  g_autoptr(GstBuffer) input = input_for(caps);
  g_autoptr(GstHarness) identity = rig_new(caps, "identity ! identity");
  g_autoptr(GstHarness) harness =
      rig_new(caps, "%s post-messages=false ! arklt-inverse", cases[_i][1]);
  run(identity, input, 10);
  run(harness, input, 1000);
  allocations = 0;
  run(identity, input, 9000);
  const gint baseline = allocations;
  const gint64 heap = heap_in_use();
  const glong faults = page_faults();
  allocations = 0;
  run(harness, input, 9000);
  const gint counted = allocations;
  ck_assert_int_le(heap_in_use() - heap, 4096);
  ck_assert_int_le(page_faults() - faults, 16);
  ck_assert_int_le(counted, baseline + 16);
}
END_TEST

static gint64 heap_taken(const char *caps, const char *description, GstBuffer *input) {
  const gint64 before = heap_in_use();
  g_autoptr(GstHarness) harness = rig_new(caps, "%s", description);
  run(harness, input, 5);
  return heap_in_use() - before;
}

START_TEST(each_element_holds_little_more_than_one_output_buffer) {
  const gint64 slack = 1 << 20;
  g_autoptr(GstBuffer) picture = input_for(HD);
  g_autoptr(GstHarness) source = rig_new(HD, "arklt-forward");
  g_autoptr(GstBuffer) packet = rig_pass(source, gst_buffer_ref(picture));
  const gint64 identity = heap_taken(HD, "identity", picture);
  const gint64 forward = heap_taken(HD, "arklt-forward", picture) - identity;
  const gint64 inverse = heap_taken("video/x-arklt", "arklt-inverse", packet) - identity;
  ck_assert_int_le(ABS(forward - (gint64)gst_buffer_get_size(packet)), slack);
  ck_assert_int_le(ABS(inverse - (gint64)gst_buffer_get_size(picture)), slack);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_steady_state_neither_allocates_nor_grows_nor_faults, 0, 8);
  tcase_add_test(tests, each_element_holds_little_more_than_one_output_buffer);
  return rig_init();
}
