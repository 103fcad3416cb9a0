/* Times the `fast` form against its peers at each size, and its redesigns. */
#include "entrants.h"
#include "tables.h"

#include <math.h>
#include <stdio.h>

#define SECONDS 8

static const uint32_t sizes[SIZE_COUNT] = {16,   32,   64,   128,  256,  512,   1000,  1024,
                                           2048, 4096, 4098, 4099, 8192, 16384, 32768, 65536};

void print_cell(double value) {
  if (isnan(value))
    printf(" - |");
  else
    printf(" %.*f |", value < 10 ? 2 : 1, value);
}

static const double *times_at(const size_row *rows, uint32_t size) {
  while (rows->size != size)
    rows++;
  return rows->times;
}

static void print_ratio(const char *name, const double *above, const double *below, column peer) {
  printf("| %s |", name);
  for (column own = COLUMN_FAST; own <= COLUMN_INVERSE; own++)
    print_cell(above[own] / below[peer == COLUMN_FAST ? own : peer]);
  printf("\n");
}

static void print_ratios(const size_row *rows) {
  const double *base = times_at(rows, 4096);
  printf("\n| Ratio | Forward | Inverse |\n|---|---:|---:|\n");
  print_ratio("Time at 4096 over FFTW's", base, base, COLUMN_FFTW);
  printf("| Speed at 4096 over sgemm's |");
  print_cell(base[COLUMN_SGEMM] / base[COLUMN_FAST]);
  print_cell(base[COLUMN_SGEMM] / base[COLUMN_INVERSE]);
  printf("\n");
  print_ratio("Time for a sample at 65536 over that at 4096", times_at(rows, 65536), base,
              COLUMN_FAST);
  print_ratio("Time for a sample at 4099 over that at 4096", times_at(rows, 4099), base,
              COLUMN_FAST);
}

void print_sizes(size_row rows[SIZE_COUNT]) {
  const arrays data = arrays_new(sizes[SIZE_COUNT - 1], ARKLT_PRECISION_FLOAT);
  contender all[SIZE_COUNT * COLUMN_COUNT];
  for (size_t i = 0; i < SIZE_COUNT; i++) {
    contender *c = all + i * COLUMN_COUNT;
    c[COLUMN_FAST] = enter_plan(vector_config(sizes[i], ARKLT_FORM_FAST), false, data);
    c[COLUMN_INVERSE] = enter_plan(vector_config(sizes[i], ARKLT_FORM_FAST), true, data);
    c[COLUMN_AUTO] = enter_plan(vector_config(sizes[i], ARKLT_FORM_AUTO), false, data);
    c[COLUMN_FFTW] = enter_fftw(sizes[i], data);
    c[COLUMN_SGEMM] = enter_sgemm(sizes[i], data);
  }
  race(all, sizeof all / sizeof *all, SECONDS);

  printf("## Large sizes\n\nIn ns a sample: float, tolerance %g, rho %g, %d vectors, one thread. "
         "Kernels: %s. OpenBLAS core: %s.\n\n",
         TOLERANCE, RHO, BLOCKS, arklt_plan_kernel(plan_of(all)), openblas_core());
  printf("| N | fast | fast, inverse | auto | FFTW DCT-II | sgemm | auto / FFTW | sgemm / auto |\n"
         "|---:|---:|---:|---:|---:|---:|---:|---:|\n");
  for (size_t i = 0; i < SIZE_COUNT; i++) {
    double *times = rows[i].times;
    rows[i].size = sizes[i];
    printf("| %u |", sizes[i]);
    for (size_t j = 0; j < COLUMN_COUNT; j++) {
      times[j] = nanoseconds_a_sample(&all[i * COLUMN_COUNT + j], sizes[i]);
      print_cell(times[j]);
    }
    print_cell(times[COLUMN_AUTO] / times[COLUMN_FFTW]);
    print_cell(times[COLUMN_SGEMM] / times[COLUMN_AUTO]);
    printf("\n");
  }
  print_ratios(rows);
  withdraw(all, sizeof all / sizeof *all);
  arrays_free(data);
}

void print_redesigns(void) {
  static const uint32_t redesigned[] = {8, 64, 4096, 4099, 65536};
  enum {
    COUNT = sizeof redesigned / sizeof *redesigned
  };
  contender all[2 * COUNT];
  for (size_t i = 0; i < COUNT; i++) {
    all[2 * i] = enter_redesign(vector_config(redesigned[i], ARKLT_FORM_AUTO));
    all[2 * i + 1] = enter_redesign(vector_config(redesigned[i], ARKLT_FORM_FAST));
  }
  race(all, sizeof all / sizeof *all, 1);
  printf("\n## Redesign\n\nIn microseconds.\n\n| N | auto | fast |\n|---:|---:|---:|\n");
  for (size_t i = 0; i < COUNT; i++) {
    printf("| %u |", redesigned[i]);
    print_cell(all[2 * i].seconds * 1e6);
    print_cell(all[2 * i + 1].seconds * 1e6);
    printf("\n");
  }
  withdraw(all, sizeof all / sizeof *all);
}
