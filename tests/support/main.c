/* Runs the Check tests of one program. */
#include "support/cpu.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  Suite *suite = suite_create(argc > 0 ? argv[0] : "arklt");
  TCase *tests = tcase_create("all");
  const char *skipped = missing_instruction_set();
  if (!skipped)
    skipped = add_tests(tests);
  suite_add_tcase(suite, tests);
  SRunner *runner = srunner_create(suite);
  if (skipped)
    printf("skipped: %s\n", skipped);
  else
    srunner_run_all(runner, CK_ENV);
  const int passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
  srunner_free(runner);
  if (skipped)
    return EXIT_SKIPPED;
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
