/* Promises about coded packets, over seeded frames of every kind and through the public interface
 * alone. conformance.py checks the format itself. */
#include "clips.h"
#include "support/random.h"
#include "support/suite.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static arklt_encoder *encoder;
static arklt_decoder *decoder;
static arklt_packet_error error;

static void set_up(void) {
  ck_assert_int_eq(arklt_encoder_create(&encoder), ARKLT_OK);
  ck_assert_int_eq(arklt_decoder_create(&decoder), ARKLT_OK);
}

static void tear_down(void) {
  arklt_encoder_destroy(encoder);
  arklt_decoder_destroy(decoder);
}

/* The result is the memory of the planes of `frame`. */
static bytes decode(bytes packet, arklt_status expected, arklt_frame *frame) {
  ck_assert_int_eq(arklt_decoder_read(decoder, packet.data, packet.size, frame, NULL), ARKLT_OK);
  const size_t size = frame_allocate(frame);
  ck_assert_int_eq(arklt_decoder_decode(decoder, frame, &error), expected);
  return (bytes){frame->planes[0].data, size};
}

static void assert_same_and_free(bytes a, bytes b) {
  ck_assert(a.size == b.size && memcmp(a.data, b.data, a.size) == 0);
  free(a.data);
  free(b.data);
}

static void assert_within_step(const clip *source) {
  const bytes packet = clip_encode(source, encoder);
  arklt_frame frame;
  const bytes samples = decode(packet, ARKLT_OK, &frame);
  const arklt_report *report = arklt_decoder_report(decoder);
  ck_assert_double_eq(report->step, source->config.step);
  ck_assert_double_le(error_in_steps(&source->frame, &frame, report), 0.6);
  ck_assert_str_eq(frame.caps, source->frame.caps);
  free(samples.data);
  free(packet.data);
}

START_TEST(samples_of_32_bits_do_not_overflow_at_step_1) {
  for (uint64_t seed = 0; seed < 16; seed++) {
    clip source = {.frame = {.caps = "video/x-raw", .rgb = seed % 2, .plane_count = 3}};
    arklt_encoder_coded_defaults(&source.config, sizeof source.config);
    source.config.step = 1;
    source.config.effort = (arklt_effort)_i;
    source.config.block_width = source.config.block_height = seed % 4 < 2 ? 64 : 8;
    for (size_t i = 0; i < 3; i++)
      source.frame.planes[i] = (arklt_plane){
          .width = 64, .height = 64, .type = seed < 8 ? ARKLT_SAMPLE_U32 : ARKLT_SAMPLE_S32};
    frame_allocate(&source.frame);
    frame_paint(&source.frame, seed);
    assert_within_step(&source);
    clip_destroy(&source);
  }
}
END_TEST

START_TEST(a_used_encoder_and_decoder_give_what_new_ones_do) {
  for (uint64_t seed = 2; seed < 2 * (uint64_t)CLIP_PERIOD; seed++) {
    clip source = clip_create(seed);
    arklt_frame frame;
    arklt_encoder_reset(encoder);
    const bytes packet = clip_encode(&source, encoder);
    const bytes samples = decode(packet, ARKLT_OK, &frame);
    arklt_encoder *const used_encoder = encoder;
    arklt_decoder *const used_decoder = decoder;
    set_up();
    assert_same_and_free(samples, decode(packet, ARKLT_OK, &frame));
    assert_same_and_free(packet, clip_encode(&source, encoder));
    tear_down();
    encoder = used_encoder;
    decoder = used_decoder;
    clip_destroy(&source);
  }
}
END_TEST

typedef struct {
  arklt_task *task;
  void *job;
  atomic_int left;
  atomic_uint threads;
  atomic_int status;
} shared_work;

static void *work_backwards(void *context) {
  shared_work *work = context;
  const uint32_t thread = ARKLT_MAX_THREADS - 1 - work->threads++;
  for (int index; (index = --work->left) >= 0;) {
    const arklt_status status = work->task(work->job, (uint32_t)index, thread);
    if (status != ARKLT_OK)
      work->status = (int)status;
  }
  return NULL;
}

static arklt_status run_on_threads(void *user, arklt_task *task, void *job, uint32_t count) {
  shared_work work = {task, job, (int)count, 0, ARKLT_OK};
  pthread_t threads[4];
  for (int i = 0; i < *(int *)user; i++)
    ck_assert_int_eq(pthread_create(&threads[i], NULL, work_backwards, &work), 0);
  for (int i = 0; i < *(int *)user; i++)
    pthread_join(threads[i], NULL);
  return (arklt_status)work.status;
}

static clip sliced_clip(int index) {
  return clip_create((uint64_t)index / 2 * CLIP_PERIOD + (uint64_t)index % 2);
}

START_TEST(the_bytes_and_the_samples_are_the_same_for_any_number_of_threads) {
  clip source = sliced_clip(_i);
  source.config.bitrate = _i % 3 ? 0 : 3000;
  int threads = 1 + _i % 4;
  arklt_frame frame;
  const bytes packet = clip_encode(&source, encoder);
  const bytes samples = decode(packet, ARKLT_OK, &frame);
  ck_assert_uint_gt(arklt_decoder_report(decoder)->slice_count, 1);
  tear_down();
  set_up();
  arklt_encoder_set_threads(encoder, run_on_threads, &threads);
  arklt_decoder_set_threads(decoder, run_on_threads, &threads);
  assert_same_and_free(samples, decode(packet, ARKLT_OK, &frame));
  assert_same_and_free(packet, clip_encode(&source, encoder));
  clip_destroy(&source);
}
END_TEST

/* With two slices, video repeats the row next to the gap. */
static void assert_concealed(const arklt_frame *whole, const arklt_frame *found, uint32_t index,
                             bool first) {
  const arklt_packet *header = &arklt_decoder_report(decoder)->header;
  const arklt_packet_plane *shape = &header->planes[index];
  const uint32_t rows = header->planes[0].grid.rows;
  const size_t cut = (size_t)(shape->grid.rows * (rows / 2) / rows) * header->block_height;
  const arklt_plane *plane = &whole->planes[index];
  size_t wrong = 0;
  for (size_t i = 0; i < (size_t)plane->width * plane->height; i++) {
    double expected = sample_at(plane, i);
    if ((i / shape->width < cut) == first)
      expected = header->length
                     ? shape->offset
                     : sample_at(plane, (cut - !first) * plane->width + i % plane->width);
    wrong += sample_at(&found->planes[index], i) != expected;
  }
  ck_assert_uint_eq(wrong, 0);
}

START_TEST(a_changed_byte_spoils_its_own_slice_alone) {
  clip source = sliced_clip(_i);
  const bytes packet = clip_encode(&source, encoder);
  arklt_frame whole;
  const bytes samples = decode(packet, ARKLT_OK, &whole);
  const arklt_report *report = arklt_decoder_report(decoder);
  const size_t payload = report->header.header_size;
  ck_assert_uint_eq(report->slice_count, 2);
  for (int first = 0; first < 2; first++) {
    uint8_t *byte = packet.data + (first ? payload : packet.size - 1);
    arklt_frame found;
    *byte ^= 1U << _i;
    const bytes concealed = decode(packet, ARKLT_ERROR_PACKET_SLICE, &found);
    *byte ^= 1U << _i;
    ck_assert_uint_eq(report->damaged_slices, 1);
    ck_assert_str_eq(error.text, "1 of the packet's 2 slices is damaged");
    for (uint32_t i = 0; i < whole.plane_count; i++)
      assert_concealed(&whole, &found, i, first);
    free(concealed.data);
  }
  free(samples.data);
  free(packet.data);
  clip_destroy(&source);
}
END_TEST

START_TEST(no_changed_byte_goes_unnoticed) {
  uint64_t seed = 2 + (uint64_t)_i;
  clip source = clip_create(seed);
  const bytes packet = clip_encode(&source, encoder);
  const size_t payload = arklt_encoder_report(encoder)->header.header_size;
  for (size_t at = 0; at < packet.size; at++) {
    const uint8_t change = (uint8_t)(1 + random_below(&seed, 255));
    packet.data[at] ^= change;
    if (at < payload)
      ck_assert(arklt_packet_is_damage(
          arklt_decoder_read(decoder, packet.data, packet.size, NULL, NULL)));
    else
      free(decode(packet, ARKLT_ERROR_PACKET_SLICE, &(arklt_frame){0}).data);
    packet.data[at] ^= change;
  }
  free(packet.data);
  clip_destroy(&source);
}
END_TEST

START_TEST(a_file_of_both_kinds_gives_every_whole_packet_wherever_it_is_cut) {
  static uint8_t file[1 << 16];
  size_t ends[5] = {0};
  for (size_t i = 0; i < 4; i++) {
    clip source = clip_create(3 + i);
    source.config.coded = i != 0 && i != 3;
    const bytes packet = clip_encode(&source, encoder);
    ends[i + 1] = ends[i] + packet.size;
    ck_assert_uint_le(ends[i + 1], sizeof file);
    memcpy(file + ends[i], packet.data, packet.size);
    free(packet.data);
    clip_destroy(&source);
  }
  for (size_t size = 1; size <= ends[4]; size++) {
    size_t i = 0;
    size_t count = 0;
    for (; i < 4 && ends[i + 1] <= size; i++)
      REQUIRE(!arklt_decoder_next(decoder, file + ends[i], size - ends[i], true, &count, NULL) &&
              count == ends[i + 1] - ends[i] &&
              arklt_decoder_report(decoder)->coded == (i != 0 && i != 3));
    REQUIRE(size == ends[i] || arklt_decoder_next(decoder, file + ends[i], size - ends[i], true,
                                                  &count, NULL) == ARKLT_ERROR_PACKET_TRUNCATED);
  }
}
END_TEST

START_TEST(the_caller_caps_the_samples_in_whole_blocks) {
  clip source = {.frame = {.caps = "video/x-raw", .plane_count = 2}};
  arklt_encoder_coded_defaults(&source.config, sizeof source.config);
  source.config.coded = _i;
  source.frame.planes[0] = (arklt_plane){.width = 33, .height = 9};
  source.frame.planes[1] = (arklt_plane){.width = 1, .height = 1};
  frame_allocate(&source.frame);
  const bytes packet = clip_encode(&source, encoder);
  const uint64_t samples = 40 * 16 + 8 * 8;
  const uint64_t limits[] = {samples, samples - 1, 0};
  for (size_t i = 0; i < 3; i++) {
    const arklt_status expected = i == 1 ? ARKLT_ERROR_PACKET_LIMIT : ARKLT_OK;
    arklt_decoder_set_limit(decoder, limits[i]);
    ck_assert_int_eq(arklt_decoder_read_header(decoder, packet.data, packet.size, NULL), expected);
    ck_assert_int_eq(
        arklt_decoder_next(decoder, packet.data, packet.size, true, &(size_t){0}, NULL), expected);
    ck_assert_int_eq(arklt_decoder_read(decoder, packet.data, packet.size, NULL, &error), expected);
    ck_assert_int_eq(arklt_decoder_decode(decoder, &source.frame, NULL),
                     expected ? ARKLT_ERROR_ARGUMENT : ARKLT_OK);
  }
  ck_assert_str_eq(error.text, "sample count 704 is above the decoder's limit of 703");
  free(packet.data);
  clip_destroy(&source);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, set_up, tear_down);
  tcase_add_loop_test(tests, samples_of_32_bits_do_not_overflow_at_step_1, 0, 3);
  tcase_add_test(tests, a_used_encoder_and_decoder_give_what_new_ones_do);
  tcase_add_loop_test(tests, the_bytes_and_the_samples_are_the_same_for_any_number_of_threads, 0,
                      12);
  tcase_add_loop_test(tests, a_changed_byte_spoils_its_own_slice_alone, 0, 8);
  tcase_add_loop_test(tests, no_changed_byte_goes_unnoticed, 0, 3);
  tcase_add_test(tests, a_file_of_both_kinds_gives_every_whole_packet_wherever_it_is_cut);
  tcase_add_loop_test(tests, the_caller_caps_the_samples_in_whole_blocks, 0, 2);
  return NULL;
}
