/* Runs the fuzz target on the fixtures of version 1 and on the corpus. */
#include "fuzz.h"
#include "support/suite.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const struct {
  const char *pattern;
  size_t planes;
} fixtures[] = {
    {"fixtures/video.arklt", 6},
    {"fixtures/audio.arklt", 4},
    {"fixtures/float64.arklt", 1},
    {"fixtures/palette.arklt", 1},
};

static size_t replay_file(const char *path) {
  static uint8_t data[65536];
  FILE *file = fopen(path, "rb");
  ck_assert_ptr_nonnull(file);
  const size_t size = fread(data, 1, sizeof data, file);
  ck_assert(feof(file));
  fclose(file);
  return fuzz_stream(data, size);
}

static size_t replay(const char *pattern) {
  char path[4096];
  snprintf(path, sizeof path, "%s/tests/packet", getenv("ARKLT_SOURCE"));
  ck_assert_int_eq(chdir(path), 0);
  glob_t found;
  ck_assert_int_eq(glob(pattern, 0, NULL, &found), 0);
  size_t planes = 0;
  for (size_t i = 0; i < found.gl_pathc; i++)
    planes += replay_file(found.gl_pathv[i]);
  globfree(&found);
  return planes;
}

START_TEST(every_plane_of_a_fixture_inverts) {
  ck_assert_uint_eq(replay(fixtures[_i].pattern), fixtures[_i].planes);
}
END_TEST

START_TEST(the_corpus_breaks_no_promise) {
  ck_assert_uint_gt(replay("corpus/*"), 0);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_plane_of_a_fixture_inverts, 0, COUNT_OF(fixtures));
  tcase_add_test(tests, the_corpus_breaks_no_promise);
  return NULL;
}
