/* The packet writer and reader against the layout in docs/packets.md. */
#include "seal.h"
#include "support/suite.h"

#include <arklt/packet.h>

#include <math.h>
#include <string.h>

/* The sample packet: 17x9 with a pair of rho, then 5x3 with a palette, in 4x3 blocks of float. */
enum {
  PALETTE_AT = 96 + 2 * 48,
  MAP_AT = PALETTE_AT + 3 * 8,
  CAPS_AT = MAP_AT + 8,
  HEADER = 256,
  SECOND_PLANE_AT = HEADER + 768, /* 15 blocks of 48 bytes, padded */
  SIZE = SECOND_PLANE_AT + 128,
};

static uint8_t bytes[3 * SIZE];
static arklt_packet packet;
static arklt_packet_error error;

static void write_sample(void) {
  packet = (arklt_packet){
      .flags = ARKLT_PACKET_START | ARKLT_PACKET_TOP_FIELD_FIRST,
      .pts = 0x0102030405060708,
      .duration = ARKLT_PACKET_NO_TIME,
      .block_width = 4,
      .block_height = 3,
      .caps = "video/x-raw",
      .plane_count = 2,
      .planes = {{17, 9, ARKLT_SAMPLE_U16, 10, 511.5, .rho_horizontal = 0.95,
                  .rho_vertical = -0.25},
                 {5, 3, .palette_size = 3, .palette = {1, 0.5, -1}}},
  };
  memset(bytes, 0xee, sizeof bytes);
  ck_assert_int_eq(arklt_packet_layout(&packet, NULL), ARKLT_OK);
  memcpy(bytes + packet.planes[1].map_position, (uint8_t[]){0x21, 0x02}, 2);
  ck_assert_int_eq(arklt_packet_write(&packet, bytes, SIZE, NULL), ARKLT_OK);
}

static void put(uint8_t *data, size_t at, size_t size, uint64_t value) {
  for (size_t i = 0; i < size; i++)
    data[at + i] = (uint8_t)(value >> 8 * i);
}

static void assert_says(const char *words) {
  ck_assert_msg(strstr(error.text, words), "'%s' lacks '%s'", error.text, words);
}

START_TEST(the_writer_gives_the_documented_bytes) {
  static const uint64_t fields[][3] = {{12, 2, 1},
                                       {15, 1, 1},
                                       {16, 4, HEADER},
                                       {20, 4, SIZE - HEADER},
                                       {24, 8, 0x0102030405060708},
                                       {32, 8, UINT64_MAX},
                                       {40, 4, 0x201},
                                       {64, 4, 4},
                                       {68, 4, 3},
                                       {72, 4, 2},
                                       {80, 4, CAPS_AT},
                                       {84, 4, 12},
                                       {96, 4, 17},
                                       {100, 4, 9},
                                       {104, 8, 0x407ff80000000000},
                                       {112, 8, 0x3fee666666666666},
                                       {120, 8, 0xbfd0000000000000},
                                       {128, 4, HEADER},
                                       {137, 1, 2},
                                       {138, 1, 10},
                                       {144, 4, 5},
                                       {148, 4, 3},
                                       {176, 4, SECOND_PLANE_AT},
                                       {180, 4, MAP_AT},
                                       {184, 1, 3},
                                       {186, 1, 8},
                                       {PALETTE_AT, 8, 0x3ff0000000000000},
                                       {PALETTE_AT + 8, 8, 0x3fe0000000000000},
                                       {PALETTE_AT + 16, 8, 0xbff0000000000000},
                                       {MAP_AT, 2, 0x0221}};
  uint8_t expected[SIZE + 1] = {0x89, 'A', 'R', 'K', 'L', 'T', 13, 10, 26, 10, 0, 0xff};
  for (int i = 0; i < COUNT_OF(fields); i++)
    put(expected, fields[i][0], fields[i][1], fields[i][2]);
  memcpy(expected + CAPS_AT, "video/x-raw", 12);
  memset(expected + HEADER, 0xee, 720);
  memset(expected + SECOND_PLANE_AT, 0xee, 96);
  expected[SIZE] = 0xee;
  seal(expected, SIZE);
  ck_assert_mem_eq(bytes, expected, sizeof expected);
}
END_TEST

START_TEST(the_reader_returns_every_field_from_any_alignment) {
  uint8_t *moved = memmove(bytes + 3, bytes, SIZE);
  arklt_packet read;
  ck_assert_int_eq(arklt_packet_read(moved, SIZE, &read, NULL), ARKLT_OK);
  ck_assert(read.media == ARKLT_MEDIA_VIDEO && read.precision == ARKLT_PRECISION_FLOAT);
  ck_assert(read.flags == packet.flags && read.pts == packet.pts);
  ck_assert(read.duration == ARKLT_PACKET_NO_TIME && read.length == 0);
  ck_assert(read.header_size == HEADER && read.size == SIZE && read.plane_count == 2);
  ck_assert_ptr_eq(read.caps, moved + CAPS_AT);
  const arklt_packet_plane *first = &read.planes[0];
  const arklt_packet_plane *second = &read.planes[1];
  ck_assert(first->offset == 511.5 && first->rho_horizontal == 0.95 &&
            first->rho_vertical == -0.25);
  ck_assert(first->grid.columns == 5 && first->grid.rows == 3 && first->grid.size == 720);
  ck_assert(second->position == SECOND_PLANE_AT && second->map_position == MAP_AT);
  ck_assert(second->palette_size == 3 && second->palette[1] == 0.5 && second->palette[2] == -1);
  double least = 1;
  double greatest = 0;
  ck_assert_int_eq(arklt_packet_plane_range(first, &least, &greatest), ARKLT_OK);
  ck_assert(least == 0 && greatest == 1023);
}
END_TEST

START_TEST(a_flipped_bit_is_damage_in_the_header_and_harmless_in_the_payload) {
  for (size_t bit = 0; bit < 8 * (size_t)SIZE; bit++) {
    bytes[bit / 8] ^= 1 << bit % 8;
    const arklt_status damage = bit / 8 < 12 ? ARKLT_ERROR_PACKET_MAGIC : ARKLT_ERROR_PACKET_CRC;
    ck_assert_int_eq(arklt_packet_read(bytes, SIZE, &packet, NULL),
                     bit / 8 < HEADER ? damage : ARKLT_OK);
    bytes[bit / 8] ^= 1 << bit % 8;
  }
}
END_TEST

START_TEST(a_short_read_asks_for_the_prefix_then_the_header_then_the_rest) {
  for (size_t size = 0, count = 0; size < SIZE; size++) {
    ck_assert_int_eq(arklt_packet_next(bytes, size, false, &packet, &count, &error),
                     ARKLT_ERROR_PACKET_TRUNCATED);
    ck_assert_uint_eq(count, size < 64 ? 64 : size < HEADER ? HEADER : SIZE);
    assert_says("truncated");
  }
}
END_TEST

static const struct {
  size_t at, size;
  uint64_t value;
  arklt_status status;
  const char *words;
} faults[] = {
    {12, 2, 2, ARKLT_ERROR_PACKET_VERSION, "version 2 is newer"},
    {12, 2, 0, ARKLT_ERROR_PACKET_VERSION, "version 0 is unknown"},
    {14, 1, 7, ARKLT_ERROR_PACKET_FIELD, "media type 7"},
    {14, 1, 1, ARKLT_ERROR_PACKET_FIELD, "sample count 0"},
    {15, 1, 3, ARKLT_ERROR_PACKET_PAYLOAD_TYPE, "payload type 3"},
    {15, 1, 2, ARKLT_ERROR_PACKET_FIELD, "packet size is 1152"},
    {16, 4, 128, ARKLT_ERROR_PACKET_FIELD, "header size 128"},
    {16, 4, 200, ARKLT_ERROR_PACKET_FIELD, "header size 200"},
    {16, 4, 192, ARKLT_ERROR_PACKET_FIELD, "header size is 192"},
    {20, 4, UINT32_MAX, ARKLT_ERROR_PACKET_LIMIT, "packet size 4294967551"},
    {24, 8, UINT64_MAX - 1, ARKLT_ERROR_PACKET_LIMIT, "timestamp 18446744073709551614"},
    {32, 8, UINT64_MAX - 1, ARKLT_ERROR_PACKET_LIMIT, "duration 18446744073709551614"},
    {43, 1, 1, ARKLT_ERROR_PACKET_FIELD, "flags 0x01000000"},
    {64, 4, 65, ARKLT_ERROR_PACKET_LIMIT, "block width 65"},
    {68, 4, 0, ARKLT_ERROR_PACKET_FIELD, "block height is 0"},
    {72, 4, 65, ARKLT_ERROR_PACKET_LIMIT, "plane count 65"},
    {72, 4, 64, ARKLT_ERROR_PACKET_FIELD, "plane count 64 does not fit"},
    {76, 4, 5, ARKLT_ERROR_PACKET_FIELD, "sample count 5"},
    {80, 4, 9999, ARKLT_ERROR_PACKET_FIELD, "caps position is 9999"},
    {84, 4, 11, ARKLT_ERROR_PACKET_FIELD, "caps size 11"},
    {84, 4, 65537, ARKLT_ERROR_PACKET_LIMIT, "caps size 65537"},
    {96, 4, 16385, ARKLT_ERROR_PACKET_LIMIT, "plane width 16385"},
    {100, 4, 16385, ARKLT_ERROR_PACKET_LIMIT, "plane height 16385"},
    {104, 8, 0x7ff0000000000000, ARKLT_ERROR_PACKET_FIELD, "offset inf"},
    {112, 8, 0x7ff8000000000000, ARKLT_ERROR_PACKET_FIELD, "horizontal rho nan"},
    {120, 8, 0xc000000000000000, ARKLT_ERROR_PACKET_FIELD, "vertical rho -2"},
    {128, 4, 64, ARKLT_ERROR_PACKET_FIELD, "coefficient position is 64"},
    {137, 1, 10, ARKLT_ERROR_PACKET_FIELD, "sample type 10"},
    {138, 1, 17, ARKLT_ERROR_PACKET_FIELD, "depth 17"},
    {180, 4, 8, ARKLT_ERROR_PACKET_FIELD, "map position is 8"},
    {184, 1, 17, ARKLT_ERROR_PACKET_LIMIT, "palette size 17"},
    {PALETTE_AT, 8, 0x4000000000000000, ARKLT_ERROR_PACKET_FIELD, "palette rho 2"},
    {MAP_AT + 1, 1, 0x30, ARKLT_ERROR_PACKET_FIELD, "map index 3"},
    {MAP_AT, 1, 0x04, ARKLT_ERROR_PACKET_FIELD, "map index 4"},
};

START_TEST(a_bad_field_is_refused_by_name_and_value) {
  put(bytes, faults[_i].at, faults[_i].size, faults[_i].value);
  seal(bytes, SIZE);
  ck_assert_int_eq(arklt_packet_read(bytes, SIZE, &packet, &error), faults[_i].status);
  assert_says(faults[_i].words);
}
END_TEST

START_TEST(a_changed_version_without_its_crc_is_damage_but_still_named) {
  bytes[12] = 9;
  ck_assert_int_eq(arklt_packet_read(bytes, SIZE, &packet, &error), ARKLT_ERROR_PACKET_CRC);
  assert_says("version 9");
}
END_TEST

START_TEST(reserved_and_spare_bytes_are_ignored) {
  memmove(bytes + HEADER + 64, bytes + HEADER, SIZE - HEADER);
  put(bytes, 16, 4, HEADER + 64);
  put(bytes, 128, 4, HEADER + 64);
  put(bytes, 176, 4, SECOND_PLANE_AT + 64);
  bytes[42] = bytes[44] = bytes[88] = bytes[139] = 0xff;
  seal(bytes, SIZE);
  ck_assert_int_eq(arklt_packet_read(bytes, SIZE + 64, &packet, NULL), ARKLT_OK);
  ck_assert_uint_eq(packet.planes[1].position, SECOND_PLANE_AT + 64);
}
END_TEST

START_TEST(the_writer_refuses_what_the_reader_would) {
  ck_assert_int_eq(arklt_packet_write(&packet, bytes, SIZE - 1, &error), ARKLT_ERROR_BUFFER_SIZE);
  assert_says("1151");
  packet.planes[0].rho_vertical = NAN;
  ck_assert_int_eq(arklt_packet_write(&packet, bytes, SIZE, NULL), ARKLT_ERROR_PACKET_FIELD);
  packet.planes[0].width = packet.planes[0].height = 16384;
  ck_assert_int_eq(arklt_packet_layout(&packet, NULL), ARKLT_OK);
  packet.precision = ARKLT_PRECISION_DOUBLE;
  ck_assert_int_eq(arklt_packet_layout(&packet, &error), ARKLT_ERROR_PACKET_LIMIT);
  assert_says("packet size");
  packet.precision = (arklt_precision)2;
  ck_assert_int_eq(arklt_packet_layout(&packet, NULL), ARKLT_ERROR_PACKET_PAYLOAD_TYPE);
  packet.precision = ARKLT_PRECISION_FLOAT;
  packet.flags = 1U << 24;
  ck_assert_int_ne(arklt_packet_write(&packet, bytes, SIZE, &error), ARKLT_OK);
  assert_says("flags");
}
END_TEST

START_TEST(audio_takes_64_channels_whose_planes_fit_the_sample_count) {
  packet = (arklt_packet){.media = ARKLT_MEDIA_AUDIO,
                          .block_width = 65536,
                          .block_height = 16,
                          .length = 65537,
                          .caps = "",
                          .plane_count = 64};
  for (int i = 0; i < 64; i++)
    packet.planes[i] = (arklt_packet_plane){.width = 65536, .height = 2};
  ck_assert_int_eq(arklt_packet_layout(&packet, NULL), ARKLT_OK);
  ck_assert_uint_eq(packet.size, 3200 + ((size_t)256 << 20));
  packet.length = 65536;
  ck_assert_int_eq(arklt_packet_layout(&packet, &error), ARKLT_ERROR_PACKET_FIELD);
  assert_says("65536x2");
  packet.block_height = 17;
  ck_assert_int_eq(arklt_packet_layout(&packet, &error), ARKLT_ERROR_PACKET_LIMIT);
  assert_says("block area 1114112");
}
END_TEST

START_TEST(a_packet_cut_anywhere_is_skipped_up_to_the_one_joined_to_it) {
  uint8_t whole[SIZE];
  memcpy(whole, bytes, SIZE);
  for (size_t cut = 1, count = 0; cut < SIZE; cut++) {
    memcpy(bytes, whole, cut);
    memcpy(bytes + cut, whole, SIZE);
    ck_assert(
        arklt_packet_is_damage(arklt_packet_next(bytes, cut + SIZE, true, &packet, &count, NULL)));
    ck_assert_uint_eq(count, cut);
  }
}
END_TEST

START_TEST(a_prefix_inside_a_whole_payload_is_only_coefficients) {
  size_t count = 0;
  memcpy(bytes + HEADER + 64, bytes, HEADER);
  memcpy(bytes + SIZE, bytes, SIZE);
  ck_assert_int_eq(arklt_packet_next(bytes, SIZE + 64, false, &packet, &count, NULL), ARKLT_OK);
  ck_assert_uint_eq(count, SIZE);
}
END_TEST

START_TEST(a_search_stops_at_a_magic_that_the_data_cuts_short) {
  size_t count = 0;
  ck_assert_int_eq(arklt_packet_next("a\211b\211ARK", 7, false, &packet, &count, NULL),
                   ARKLT_ERROR_PACKET_MAGIC);
  ck_assert_uint_eq(count, 3);
}
END_TEST

START_TEST(null_pointers_are_errors) {
  arklt_packet_prefix prefix;
  double value = 0;
  ck_assert_int_eq(arklt_packet_peek(NULL, 64, &prefix, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_peek(bytes, 64, NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_read(bytes, SIZE, NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_next(bytes, SIZE, true, &packet, NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_write(&packet, NULL, SIZE, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_layout(NULL, NULL), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_packet_plane_range(NULL, &value, &value), ARKLT_ERROR_ARGUMENT);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, write_sample, NULL);
  tcase_add_test(tests, the_writer_gives_the_documented_bytes);
  tcase_add_test(tests, the_reader_returns_every_field_from_any_alignment);
  tcase_add_test(tests, a_flipped_bit_is_damage_in_the_header_and_harmless_in_the_payload);
  tcase_add_test(tests, a_short_read_asks_for_the_prefix_then_the_header_then_the_rest);
  tcase_add_loop_test(tests, a_bad_field_is_refused_by_name_and_value, 0, COUNT_OF(faults));
  tcase_add_test(tests, a_changed_version_without_its_crc_is_damage_but_still_named);
  tcase_add_test(tests, reserved_and_spare_bytes_are_ignored);
  tcase_add_test(tests, the_writer_refuses_what_the_reader_would);
  tcase_add_test(tests, audio_takes_64_channels_whose_planes_fit_the_sample_count);
  tcase_add_test(tests, a_packet_cut_anywhere_is_skipped_up_to_the_one_joined_to_it);
  tcase_add_test(tests, a_prefix_inside_a_whole_payload_is_only_coefficients);
  tcase_add_test(tests, a_search_stops_at_a_magic_that_the_data_cuts_short);
  tcase_add_test(tests, null_pointers_are_errors);
  return NULL;
}
