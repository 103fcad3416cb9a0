/* Times every form at the sizes where `auto` has a choice. */
#include "entrants.h"
#include "tables.h"

#include <stdio.h>

#define SECONDS_A_ROW 0.2

static const uint32_t sizes[] = {8, 64, 128, 256, 384, 448, 511, 512};

static void print_row(uint32_t size, arklt_precision precision, arrays data) {
  contender all[ARKLT_FORM_COUNT];
  for (int form = 0; form < ARKLT_FORM_COUNT; form++) {
    arklt_plan_config config = vector_config(size, (arklt_form)form);
    config.precision = precision;
    config.tolerance = 0;
    all[form] = enter_plan(config, false, data);
  }
  race(all + 1, ARKLT_FORM_COUNT - 1, SECONDS_A_ROW);
  printf("| %u | %s | %s |", size, precision == ARKLT_PRECISION_FLOAT ? "float" : "double",
         arklt_form_name(arklt_plan_form(plan_of(&all[ARKLT_FORM_AUTO]), ARKLT_HORIZONTAL)));
  for (int form = 1; form < ARKLT_FORM_COUNT; form++)
    print_cell(nanoseconds_a_sample(&all[form], size));
  printf("\n");
  withdraw(all, ARKLT_FORM_COUNT);
}

void print_forms(void) {
  printf("\n## Forms\n\nIn ns a sample, with tolerance 0.\n\n| N | Precision | auto takes |");
  for (int form = 1; form < ARKLT_FORM_COUNT; form++)
    printf(" %s |", arklt_form_name((arklt_form)form));
  printf("\n|---:|---|---|");
  for (int form = 1; form < ARKLT_FORM_COUNT; form++)
    printf("---:|");
  printf("\n");
  for (int precision = 0; precision < 2; precision++) {
    const arrays data = arrays_new(ARKLT_MAX_QUADRATIC_SIZE, (arklt_precision)precision);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
      print_row(sizes[i], (arklt_precision)precision, data);
    arrays_free(data);
  }
}
