/* Runs the fuzz target on the corpus, and on seeded mutations of it. */
#include "fuzz.h"
#include "support/random.h"
#include "support/suite.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  MUTATIONS = 15,
  MAX_SIZE = 8192
};

static size_t load(const char *path, uint8_t *data) {
  FILE *file = fopen(path, "rb");
  ck_assert_ptr_nonnull(file);
  const size_t size = fread(data, 1, MAX_SIZE, file);
  ck_assert(feof(file) && size > ARKLT_PACKET_PREFIX_SIZE);
  fclose(file);
  return size;
}

/* Half of the changes fall among the header's fields. */
static void mutate(uint64_t *seed, uint8_t *data, size_t size) {
  static const uint8_t edges[] = {0, 1, 2, 8, 16, 64, 127, 128, 200, 254, 255};
  const uint32_t span = (uint32_t)size - ARKLT_PACKET_PREFIX_SIZE;
  for (uint32_t count = 1 + random_below(seed, 3); count > 0; count--) {
    const uint32_t reach = random_below(seed, 2) && span > 32 ? 32 : span;
    uint8_t *byte = data + ARKLT_PACKET_PREFIX_SIZE + random_below(seed, reach);
    *byte = random_below(seed, 2) ? edges[random_below(seed, sizeof edges)]
                                  : (uint8_t)(*byte ^ 1U << random_below(seed, 8));
  }
  data[FUZZ_OPTIONS] = (uint8_t)random_bits(seed);
}

START_TEST(the_corpus_and_its_mutations_break_no_promise) {
  char pattern[4096];
  snprintf(pattern, sizeof pattern, "%s/tests/codec/corpus/*", getenv("ARKLT_SOURCE"));
  glob_t found;
  ck_assert_int_eq(glob(pattern, 0, NULL, &found), 0);
  arklt_decoder *decoder = NULL;
  ck_assert_int_eq(arklt_decoder_create(&decoder), ARKLT_OK);
  size_t outcomes[3] = {0}; /* whole, damaged and refused */
  for (uint64_t i = 0, seed = 1; i < found.gl_pathc; i++) {
    static uint8_t original[MAX_SIZE];
    static uint8_t data[MAX_SIZE];
    const size_t size = load(found.gl_pathv[i], original);
    for (int round = 0; round <= MUTATIONS; round++) {
      memcpy(data, original, size);
      if (round > 0)
        mutate(&seed, data, size);
      const arklt_status status = fuzz_packet(decoder, data, size);
      outcomes[status == ARKLT_OK ? 0 : status == ARKLT_ERROR_PACKET_SLICE ? 1 : 2]++;
    }
  }
  for (size_t i = 0; i < 3; i++)
    ck_assert_uint_gt(outcomes[i], found.gl_pathc);
  arklt_decoder_destroy(decoder);
  globfree(&found);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_test(tests, the_corpus_and_its_mutations_break_no_promise);
  return NULL;
}
