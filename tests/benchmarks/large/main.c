/* The benchmark of large sizes. */
#include "tables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
  const bool plotting = argc == 3 && strcmp(argv[1], "--plot") == 0;
  if (argc > 1 && !plotting) {
    fprintf(stderr, "usage: %s [--plot FILE.svg]\n", argv[0]);
    return EXIT_FAILURE;
  }
  size_row rows[SIZE_COUNT];
  print_sizes(rows);
  if (plotting && !plot_sizes(rows, argv[2]))
    return EXIT_FAILURE;
  fflush(stdout);
  print_redesigns();
  print_forms();
  return EXIT_SUCCESS;
}
