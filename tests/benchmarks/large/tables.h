/* The tables of this benchmark, and the times behind the first. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  COLUMN_FAST,
  COLUMN_INVERSE,
  COLUMN_AUTO,
  COLUMN_FFTW,
  COLUMN_SGEMM,
  COLUMN_COUNT,
} column;

#define SIZE_COUNT 16

typedef struct {
  uint32_t size;
  double times[COLUMN_COUNT]; /* in ns a sample; NaN where there is none */
} size_row;

void print_sizes(size_row rows[SIZE_COUNT]);
void print_redesigns(void);
void print_forms(void);

/* Draws the powers of two among the rows. Says why on stderr if it cannot. */
bool plot_sizes(const size_row rows[SIZE_COUNT], const char *path);

/* Prints one cell of a Markdown row, with a dash for NaN. */
void print_cell(double value);
