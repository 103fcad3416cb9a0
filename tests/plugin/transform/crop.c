/* Buffers with a GstVideoCropMeta: the cropped region is the picture. */
#include "signals.h"

#include <string.h>

#define STORED_WIDTH 44
#define STORED_HEIGHT 28

static GstBuffer *cropped(GstBuffer *whole, guint x, guint y, guint width, guint height) {
  GstBuffer *buffer = gst_buffer_copy(whole);
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta(buffer);
  crop->x = x;
  crop->y = y;
  crop->width = width;
  crop->height = height;
  return buffer;
}

static void assert_region(const char *format, GstBuffer *whole, GstBuffer *result, guint x, guint y,
                          guint width, guint height) {
  g_autofree char *whole_caps = video_caps(format, STORED_WIDTH, STORED_HEIGHT);
  g_autofree char *part_caps = video_caps(format, width, height);
  const GstVideoInfo outer = video_info(whole_caps);
  const GstVideoInfo inner = video_info(part_caps);
  ck_assert_ptr_null(gst_buffer_get_video_crop_meta(result));
  for (guint c = 0; c < GST_VIDEO_INFO_N_COMPONENTS(&outer); c++) {
    g_autofree double *all = picture_samples(whole_caps, whole, c);
    g_autofree double *part = picture_samples(part_caps, result, c);
    const gsize stride = (gsize)GST_VIDEO_INFO_COMP_WIDTH(&outer, c);
    const gsize columns = (gsize)GST_VIDEO_INFO_COMP_WIDTH(&inner, c);
    const double *corner =
        all + (y >> outer.finfo->h_sub[c]) * stride + (x >> outer.finfo->w_sub[c]);
    for (gsize row = 0; row < (gsize)GST_VIDEO_INFO_COMP_HEIGHT(&inner, c); row++)
      ck_assert_msg(!memcmp(part + row * columns, corner + row * stride, columns * sizeof *part),
                    "%s at %u,%u: row %zu of component %u differs", format, x, y, row, c);
  }
}

/* As from videocrop or a decoder: the caps have the size of the crop, and the meta of the buffer.
 */
START_TEST(every_format_is_cropped_within_its_video_meta) {
  uint64_t seed = 1;
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  for (GStrv format = formats; *format; format++) {
    g_autofree char *stored = video_caps(*format, STORED_WIDTH, STORED_HEIGHT);
    g_autofree char *caps = video_caps(*format, 20, 11);
    g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
    g_autoptr(GstBuffer) whole = random_picture(&seed, stored, 8);
    for (guint x = 8; x <= 23; x += 15) {
      g_autoptr(GstBuffer) result = rig_pass(harness, cropped(whole, x, x - 8, 20, 11));
      assert_region(*format, whole, result, x, x - 8, 20, 11);
    }
  }
}
END_TEST

START_TEST(the_caps_follow_a_crop_of_another_size) {
  uint64_t seed = 2;
  g_autofree char *stored = video_caps("I420", STORED_WIDTH, STORED_HEIGHT);
  g_autoptr(GstHarness) harness = rig_new(stored, BOTH);
  g_autoptr(GstBuffer) whole = random_picture(&seed, stored, 0);
  for (guint width = 16; width <= 24; width += 8) {
    g_autoptr(GstBuffer) result = rig_pass(harness, cropped(whole, 4, 6, width, 10));
    g_autofree char *caps = video_caps("I420", width, 10);
    rig_assert_caps(harness, caps);
    assert_region("I420", whole, result, 4, 6, width, 10);
  }
  g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(whole));
  rig_assert_caps(harness, stored);
  assert_same_picture(stored, whole, result);
}
END_TEST

START_TEST(a_crop_outside_its_frame_is_an_error) {
  uint64_t seed = 3;
  g_autoptr(GstHarness) harness = rig_new(GRAY, BOTH);
  g_autoptr(GstBuffer) whole = random_picture(&seed, GRAY, _i ? 4 : 0);
  rig_assert_refused(harness, cropped(whole, 1, 0, 32, 16), "a crop of 32x16 at 1,0 lies outside");
  rig_assert_refused(harness, cropped(whole, 0, G_MAXUINT, 8, 8), "lies outside its 32x16 frame");
  rig_assert_refused(harness, cropped(whole, 0, 0, 0, 8), "cannot be cropped to 0x8");
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, every_format_is_cropped_within_its_video_meta);
  tcase_add_test(tests, the_caps_follow_a_crop_of_another_size);
  tcase_add_loop_test(tests, a_crop_outside_its_frame_is_an_error, 0, 2);
  return rig_init();
}
