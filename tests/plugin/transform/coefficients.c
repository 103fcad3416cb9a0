/* The coefficients in packets, against W X W^T from an independent eigensolver. */
#include "signals.h"

#include "support/reference.h"

#include <math.h>
#include <stdlib.h>

/* `length` samples in rows of the plane's width; the last row of audio may be short. */
static double padded_sample(const arklt_packet *header, const arklt_packet_plane *plane,
                            const double *samples, size_t x, size_t y) {
  if (header->length)
    return samples[MIN(y * plane->width + x, header->length - 1)];
  return samples[MIN(y, plane->height - 1) * plane->width + MIN(x, plane->width - 1)];
}

static void assert_block(const Packet *packet, guint index, const double *samples, size_t block,
                         const double *horizontal, const double *vertical) {
  const arklt_packet *header = &packet->header;
  const arklt_packet_plane *plane = &header->planes[index];
  const size_t width = header->block_width;
  const size_t area = width * header->block_height;
  g_autofree double *values = g_new0(double, 2 * area);
  double energy = 1;
  for (size_t i = 0; i < area; i++) {
    values[i] =
        padded_sample(header, plane, samples, block % plane->grid.columns * width + i % width,
                      block / plane->grid.columns * header->block_height + i / width) -
        plane->offset;
    energy += values[i] * values[i] + plane->offset * plane->offset;
  }
  reference_forward(horizontal, width, vertical, header->block_height, values, values + area);
  const double tolerance =
      sqrt(energy) * (header->precision == ARKLT_PRECISION_FLOAT ? 1e-6 : 1e-12);
  for (size_t i = 0; i < area; i++) {
    const double found = packet_coefficient(packet, index, block * area + i);
    if (!(fabs(found - values[area + i]) <= tolerance))
      ck_abort_msg("%s: plane %u, block %zu, coefficient %zu is %.12g, not %.12g", header->caps,
                   index, block, i, found, values[area + i]);
  }
}

static void assert_plane(const Packet *packet, guint index, const double *samples,
                         double rho_horizontal, double rho_vertical) {
  const arklt_grid *grid = &packet->header.planes[index].grid;
  double *horizontal = reference_matrix(grid->block_width, rho_horizontal);
  double *vertical = reference_matrix(grid->block_height, rho_vertical);
  for (size_t block = 0; block < (size_t)grid->columns * grid->rows; block++)
    assert_block(packet, index, samples, block, horizontal, vertical);
  free(horizontal);
  free(vertical);
}

static void assert_picture(const char *caps, const char *properties) {
  uint64_t seed = 1;
  g_autoptr(GstHarness) harness =
      rig_new(caps, "arklt-forward rho-horizontal=0.8 rho-vertical=-0.3 %s", properties);
  g_autoptr(GstBuffer) picture = random_picture(&seed, caps, 0);
  g_autoptr(Packet) packet = packet_take(rig_pass(harness, gst_buffer_ref(picture)));
  const GstVideoInfo info = video_info(caps);
  ck_assert_uint_eq(packet->header.plane_count, GST_VIDEO_INFO_N_COMPONENTS(&info));
  for (guint i = 0; i < packet->header.plane_count; i++) {
    g_autofree double *samples = picture_samples(caps, picture, i);
    assert_plane(packet, i, samples, 0.8, -0.3);
  }
}

START_TEST(every_video_format_gives_the_klt_of_its_components_in_order) {
  g_auto(GStrv) formats = supported_formats("video/x-raw");
  for (GStrv format = formats; *format; format++) {
    g_autofree char *caps = video_caps(*format, 36, 19);
    assert_picture(caps, "");
  }
}
END_TEST

START_TEST(every_form_and_block_size_gives_the_same_klt) {
  static const char *const cases[] = {
      "form=dense",
      "form=factored",
      "form=givens",
      "form=merged",
      "form=scaled",
      "form=recursive",
      "form=fast",
      "block-width=1 block-height=1",
      "block-width=5 block-height=16",
      "block-width=64 block-height=3",
  };
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_picture(VIDEO_CAPS("I420", 70, 21), cases[i]);
}
END_TEST

static double *channel_samples(const char *caps, GstBuffer *audio, guint channel, gsize length) {
  const GstAudioInfo info = audio_info(caps);
  g_autofree gint32 *unpacked = g_new(gint32, length * (gsize)info.channels);
  GstMapInfo map;
  ck_assert(gst_buffer_map(audio, &map, GST_MAP_READ));
  info.finfo->unpack_func(info.finfo, 0, unpacked, map.data, (gint)length * info.channels);
  gst_buffer_unmap(audio, &map);
  double *samples = g_new(double, length);
  for (gsize i = 0; i < length; i++)
    samples[i] = unpacked[i * (gsize)info.channels + channel] >> (32 - info.finfo->depth);
  return samples;
}

START_TEST(audio_fills_blocks_row_by_row_and_repeats_its_last_sample) {
  static const struct {
    const char *caps, *size;
  } cases[] = {
      {STEREO, ""},
      {AUDIO_CAPS("S24BE", 2), "block-width=5 block-height=3"},
      {STEREO, "block-width=100 block-height=1"},
  };
  const char *caps = cases[_i].caps;
  uint64_t seed = 2;
  g_autoptr(GstHarness) harness =
      rig_new(caps, "arklt-forward rho-horizontal=0.9 rho-vertical=0.4 %s", cases[_i].size);
  g_autoptr(GstBuffer) audio = random_audio(&seed, caps, 333);
  rig_push(harness, gst_buffer_ref(audio));
  rig_end(harness);
  gsize done = 0;
  while (gst_harness_buffers_in_queue(harness)) {
    g_autoptr(Packet) packet = packet_take(rig_pull(harness));
    for (guint channel = 0; channel < 2; channel++) {
      g_autofree double *samples = channel_samples(caps, audio, channel, 333);
      assert_plane(packet, channel, samples + done, 0.9, 0.4);
    }
    done += packet->header.length;
  }
  ck_assert_uint_eq(done, 333);
}
END_TEST

static GArray *coefficients_in_cuts(GstBuffer *audio, gsize length, gsize cut) {
  g_autoptr(GstHarness) harness = rig_new(MONO, "arklt-forward rho=0.7");
  for (gsize first = 0; first < length; first += cut)
    rig_push(harness, audio_piece(MONO, audio, first, MIN(cut, length - first)));
  rig_end(harness);
  GArray *all = g_array_new(FALSE, FALSE, 1);
  while (gst_harness_buffers_in_queue(harness)) {
    g_autoptr(Packet) packet = packet_take(rig_pull(harness));
    const arklt_packet_plane *plane = &packet->header.planes[0];
    g_array_append_vals(all, packet->data + plane->position, (guint)plane->grid.size);
  }
  return all;
}

START_TEST(audio_coefficients_do_not_depend_on_the_buffer_cuts) {
  uint64_t seed = 3;
  g_autoptr(GstBuffer) audio = random_audio(&seed, MONO, 1000);
  g_autoptr(GArray) whole = coefficients_in_cuts(audio, 1000, 1000);
  ck_assert_uint_eq(whole->len, 1024 * sizeof(float));
  for (gsize cut = 1; cut < 400; cut = 3 * cut + 4) {
    g_autoptr(GArray) pieces = coefficients_in_cuts(audio, 1000, cut);
    ck_assert_uint_eq(pieces->len, whole->len);
    ck_assert_mem_eq(pieces->data, whole->data, whole->len);
  }
}
END_TEST

START_TEST(centering_chooses_the_offset) {
  static const struct {
    const char *caps, *centering;
    double offset;
  } cases[] = {
      {GRAY, "auto", 50},
      {GRAY, "mean", 50},
      {GRAY, "mid", 128},
      {GRAY, "none", 0},
      {AUDIO_CAPS("U8", 1), "auto", 128},
      {AUDIO_CAPS("U8", 1), "mean", 50},
      {AUDIO_CAPS("S8", 1), "auto", 0},
  };
  for (int i = 0; i < COUNT_OF(cases); i++) {
    g_autoptr(GstHarness) harness =
        rig_new(cases[i].caps, "arklt-forward centering=%s", cases[i].centering);
    GstBuffer *buffer = gst_buffer_new_allocate(NULL, 512, NULL);
    gst_buffer_memset(buffer, 0, 40, 256);
    gst_buffer_memset(buffer, 256, 60, 256);
    g_autoptr(Packet) packet = packet_take(rig_pass(harness, buffer));
    ck_assert_double_eq_tol(packet->header.planes[0].offset, cases[i].offset, 1e-9);
  }
}
END_TEST

START_TEST(each_block_is_transformed_with_the_pair_that_its_map_names) {
  static const double palette[] = {0.95, -0.6, 0.2};
  const char *caps = VIDEO_CAPS("GRAY8", 64, 64);
  const char *half = VIDEO_CAPS("GRAY8", 64, 32);
  uint64_t seed = 4;
  g_autoptr(GstHarness) harness =
      rig_new(caps, "arklt-forward rho-mode=block palette=<0.95,-0.6,0.2> target-step=6");
  g_autoptr(GstBuffer) picture = gst_buffer_append(correlated_picture(&seed, half, 0.95, 0.95),
                                                   correlated_picture(&seed, half, 0.95, 0.2));
  g_autoptr(Packet) packet = packet_take(rig_pass(harness, gst_buffer_ref(picture)));
  g_autofree double *samples = picture_samples(caps, picture, 0);
  const arklt_packet_plane *plane = &packet->header.planes[0];
  ck_assert_uint_eq(plane->palette_size, 3);
  guint mixed = 0;
  for (size_t block = 0; block < 64; block++) {
    const guint8 choice = packet->data[plane->map_position + block];
    double *horizontal = reference_matrix(8, palette[choice % 16]);
    double *vertical = reference_matrix(8, palette[choice / 16]);
    assert_block(packet, 0, samples, block, horizontal, vertical);
    free(horizontal);
    free(vertical);
    mixed += choice % 16 != choice / 16;
  }
  ck_assert(mixed > 0 && mixed < 64);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, every_video_format_gives_the_klt_of_its_components_in_order);
  tcase_add_test(tests, every_form_and_block_size_gives_the_same_klt);
  tcase_add_loop_test(tests, audio_fills_blocks_row_by_row_and_repeats_its_last_sample, 0, 3);
  tcase_add_test(tests, audio_coefficients_do_not_depend_on_the_buffer_cuts);
  tcase_add_test(tests, centering_chooses_the_offset);
  tcase_add_test(tests, each_block_is_transformed_with_the_pair_that_its_map_names);
  return rig_init();
}
