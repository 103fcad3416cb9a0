/* Video formats, layouts, caps, flags and metas through both elements. */
#include "signals.h"

static void assert_round_trip(const char *caps, guint padding) {
  uint64_t seed = 1;
  g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, padding);
  g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(picture));
  assert_same_picture(caps, picture, result);
  rig_assert_caps(harness, caps);
}

START_TEST(the_caps_hold_the_formats_of_whole_bytes_and_words_and_no_others) {
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  g_auto(GStrv) wanted = g_strsplit(
      "GRAY8 GRAY16_BE I420 YV12 Y41B YUV9 I420_10BE I422_12LE Y444_16LE A444_10LE GBR GBRA_12BE "
      "NV12 NV21 NV16 NV61 NV24 P010_10LE P012_BE P016_LE RGB BGR xRGB BGRx ARGB RGBA64_BE AYUV "
      "AYUV64 YUY2 UYVY YVYU VYUY v216 Y210 Y212_BE Y412_LE",
      " ", 0);
  g_auto(GStrv) unwanted =
      g_strsplit("v210 r210 RGB16 RGB8P Y410 RGB10A2_LE IYU1 NV12_4L4 NV12_10LE40 UYVP", " ", 0);
  for (GStrv name = wanted; *name; name++)
    ck_assert_msg(g_strv_contains((const char *const *)formats, *name), "%s is missing", *name);
  for (GStrv name = unwanted; *name; name++)
    ck_assert_msg(!g_strv_contains((const char *const *)formats, *name), "%s is offered", *name);
}
END_TEST

START_TEST(every_format_returns_exactly_at_any_size_and_stride) {
  static const guint cases[][3] = {{1, 1, 0}, {17, 9, 0}, {5, 20, 24}, {48, 16, 8}};
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  for (GStrv format = formats; *format; format++) {
    g_autofree char *caps = video_caps(*format, cases[_i][0], cases[_i][1]);
    assert_round_trip(caps, cases[_i][2]);
  }
}
END_TEST

START_TEST(odd_pictures_of_several_bands_return_exactly) {
  assert_round_trip(VIDEO_CAPS("I420", 451, 299), 0);
  assert_round_trip(VIDEO_CAPS("NV12", 451, 299), 3);
  assert_round_trip(VIDEO_CAPS("xRGB", 451, 299), 0);
}
END_TEST

START_TEST(every_field_of_the_caps_comes_out_as_it_went_in) {
  assert_round_trip(
      "video/x-raw,format=P010_10LE,width=16,height=16,framerate=0/1,max-framerate=60/1,"
      "pixel-aspect-ratio=16/11,colorimetry=bt2100-pq,chroma-site=mpeg2,"
      "interlace-mode=interleaved,field-order=bottom-field-first,"
      "mastering-display-info=(string)35400:14600:8500:39850:6550:2300:15635:16450:10000000:1,"
      "content-light-level=(string)1000:400,note=\"a\\ \\[b\\]\"",
      0);
}
END_TEST

/* The second frame reuses the buffers of the first, which are spoilt on their way back. */
static GstBuffer *after_a_spoilt_buffer(GstHarness *harness, GstBuffer *input) {
  GstBuffer *first = rig_pass(harness, gst_buffer_ref(input));
  ck_assert_ptr_nonnull(first->pool);
  gst_buffer_memset(first, 0, 0xa5, gst_buffer_get_size(first));
  gst_buffer_unref(first);
  return rig_pass(harness, gst_buffer_ref(input));
}

START_TEST(row_padding_is_zero_and_never_stale) {
  static const char *const formats[] = {"I420", "YV12", "NV12", "RGB", "YUV9", "UYVY", "GRAY16_BE"};
  for (int i = 0; i < COUNT_OF(formats); i++) {
    g_autofree char *caps = video_caps(formats[i], 17, 9);
    const gsize size = video_info(caps).size;
    g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
    g_autoptr(GstBuffer) black = gst_buffer_new_wrapped(g_malloc0(size), size);
    g_autoptr(GstBuffer) result = after_a_spoilt_buffer(harness, black);
    assert_same_bytes(black, result);
  }
}
END_TEST

START_TEST(the_unused_byte_of_rgbx_is_255) {
  uint64_t seed = 2;
  const char *caps = VIDEO_CAPS("BGRx", 301, 299);
  g_autoptr(GstHarness) harness = rig_new(caps, BOTH);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  for (gsize at = 3; at < gst_buffer_get_size(picture); at += 4)
    gst_buffer_memset(picture, at, 0xff, 1);
  g_autoptr(GstBuffer) result = after_a_spoilt_buffer(harness, picture);
  assert_same_bytes(picture, result);
}
END_TEST

START_TEST(packets_are_aligned_pooled_and_never_stale) {
  uint64_t seed = 3;
  const char *caps = VIDEO_CAPS("I420", 17, 9);
  const char *forward = "arklt-forward rho=0.5 block-width=3 block-height=3";
  g_autoptr(GstHarness) fresh = rig_new(caps, "%s", forward);
  g_autoptr(GstHarness) used = rig_new(caps, "%s", forward);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  g_autoptr(GstBuffer) held = rig_pass(fresh, gst_buffer_ref(picture));
  g_autoptr(GstBuffer) expected = rig_pass(fresh, gst_buffer_ref(picture));
  g_autoptr(GstBuffer) packet = after_a_spoilt_buffer(used, picture);
  assert_same_bytes(expected, packet);
  GstMapInfo map;
  ck_assert(gst_buffer_map(held, &map, GST_MAP_READ));
  ck_assert_uint_eq((guintptr)map.data % 64, 0);
  gst_buffer_unmap(held, &map);
}
END_TEST

static GstPadProbeReturn offer_padded_pool(GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *probe,
                                           gpointer unused G_GNUC_UNUSED) {
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY(probe);
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  GstCaps *caps = NULL;
  gst_query_parse_allocation(query, &caps, NULL);
  GstVideoAlignment alignment = {.padding_top = 2, .padding_left = 4, .padding_right = 27};
  g_autoptr(GstBufferPool) pool = gst_video_buffer_pool_new();
  GstStructure *config = gst_buffer_pool_get_config(pool);
  gst_buffer_pool_config_set_params(config, caps, 4096, 0, 0);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment(config, &alignment);
  ck_assert(gst_buffer_pool_set_config(pool, config));
  gst_query_add_allocation_pool(query, pool, 4096, 0, 0);
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

START_TEST(output_follows_the_strides_of_a_downstream_pool) {
  uint64_t seed = 4;
  const char *caps = VIDEO_CAPS("I420", 33, 17);
  g_autoptr(GstHarness) harness = rig_new(NULL, BOTH);
  gst_pad_add_probe(harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_padded_pool, NULL,
                    NULL);
  gst_harness_set_src_caps_str(harness, caps);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  g_autoptr(GstBuffer) result = rig_pass(harness, gst_buffer_ref(picture));
  ck_assert_int_ge(gst_buffer_get_video_meta(result)->stride[0], 64);
  assert_same_picture(caps, picture, result);
}
END_TEST

START_TEST(upstream_is_offered_the_video_meta) {
  g_autoptr(GstHarness) harness = rig_new(GRAY, BOTH);
  g_autoptr(GstCaps) caps = gst_caps_from_string(GRAY);
  g_autoptr(GstQuery) query = gst_query_new_allocation(caps, TRUE);
  ck_assert(gst_pad_peer_query(harness->srcpad, query));
  ck_assert(gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL));
}
END_TEST

START_TEST(times_flags_and_metas_pass_through) {
  uint64_t seed = 5;
  const guint flags = GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF |
                      GST_VIDEO_BUFFER_FLAG_RFF | (guint)GST_BUFFER_FLAG_GAP;
  static const guint8 caption[] = {0xfc, 0x41, 0x42};
  g_autoptr(GstHarness) harness = rig_new(GRAY ",interlace-mode=mixed", BOTH);
  GstBuffer *picture = random_picture(&seed, GRAY, 4);
  GST_BUFFER_PTS(picture) = 7;
  GST_BUFFER_DURATION(picture) = 11;
  GST_BUFFER_FLAG_SET(picture, flags);
  gst_buffer_add_video_time_code_meta_full(picture, 25, 1, NULL, 0, 1, 2, 3, 4, 0);
  gst_buffer_add_video_caption_meta(picture, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption, 3);
  gst_buffer_add_video_region_of_interest_meta(picture, "face", 1, 2, 3, 4);
  g_autoptr(GstBuffer) result = rig_pass(harness, picture);
  ck_assert_uint_eq(GST_BUFFER_PTS(result), 7);
  ck_assert_uint_eq(GST_BUFFER_DURATION(result), 11);
  ck_assert_uint_eq(GST_BUFFER_FLAGS(result), flags);
  ck_assert_uint_eq(gst_buffer_get_video_time_code_meta(result)->tc.frames, 4);
  ck_assert_mem_eq(gst_buffer_get_video_caption_meta(result)->data, caption, 3);
  ck_assert_uint_eq(gst_buffer_get_video_region_of_interest_meta(result)->w, 3);
  ck_assert_ptr_null(gst_buffer_get_video_meta(result));
}
END_TEST

START_TEST(separate_fields_and_views_are_refused_in_negotiation) {
  static const char *const cases[] = {
      GRAY ",interlace-mode=alternate",
      "video/x-raw(format:Interlaced),format=GRAY8,width=32,height=16,interlace-mode=alternate",
      GRAY ",multiview-mode=separated,views=2",
  };
  uint64_t seed = 6;
  g_autoptr(GstHarness) harness = rig_new(cases[_i], "arklt-forward");
  ck_assert_int_eq(gst_harness_push(harness, random_picture(&seed, GRAY, 0)),
                   GST_FLOW_NOT_NEGOTIATED);
}
END_TEST

START_TEST(a_buffer_too_small_for_its_frame_is_an_error) {
  uint64_t seed = 7;
  g_autoptr(GstHarness) harness = rig_new(GRAY, BOTH);
  rig_assert_refused(harness, gst_buffer_new_allocate(NULL, 511, NULL),
                     "511 bytes does not hold a 32x16 GRAY8 frame");
  GstBuffer *picture = random_picture(&seed, GRAY, 2);
  gst_buffer_get_video_meta(picture)->stride[0] = 100;
  rig_assert_refused(harness, picture, "does not hold a 32x16 GRAY8 frame");
  picture = random_picture(&seed, GRAY, 2);
  gst_buffer_get_video_meta(picture)->height = 15;
  rig_assert_refused(harness, picture, "does not hold a 32x16 GRAY8 frame");
}
END_TEST

START_TEST(a_frame_too_large_for_a_packet_is_an_error) {
  g_autoptr(GstHarness) harness = rig_new(VIDEO_CAPS("RGB", 16384, 16384), "arklt-forward");
  rig_assert_refused(harness, gst_buffer_new_allocate(NULL, 1, NULL), "packet size");
}
END_TEST

START_TEST(a_block_too_wide_for_video_is_an_error) {
  uint64_t seed = 8;
  g_autoptr(GstHarness) harness = rig_new(GRAY, "arklt-forward block-width=128");
  rig_assert_refused(harness, random_picture(&seed, GRAY, 0),
                     "block-width 128 is above 64, the limit for video");
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, the_caps_hold_the_formats_of_whole_bytes_and_words_and_no_others);
  tcase_add_loop_test(tests, every_format_returns_exactly_at_any_size_and_stride, 0, 4);
  tcase_add_test(tests, odd_pictures_of_several_bands_return_exactly);
  tcase_add_test(tests, every_field_of_the_caps_comes_out_as_it_went_in);
  tcase_add_test(tests, row_padding_is_zero_and_never_stale);
  tcase_add_test(tests, the_unused_byte_of_rgbx_is_255);
  tcase_add_test(tests, packets_are_aligned_pooled_and_never_stale);
  tcase_add_test(tests, output_follows_the_strides_of_a_downstream_pool);
  tcase_add_test(tests, upstream_is_offered_the_video_meta);
  tcase_add_test(tests, times_flags_and_metas_pass_through);
  tcase_add_loop_test(tests, separate_fields_and_views_are_refused_in_negotiation, 0, 3);
  tcase_add_test(tests, a_buffer_too_small_for_its_frame_is_an_error);
  tcase_add_test(tests, a_frame_too_large_for_a_packet_is_an_error);
  tcase_add_test(tests, a_block_too_wide_for_video_is_an_error);
  return rig_init();
}
