/* The one table of forms: their names, their limits, and the code that runs them. */
#include "transform/line.h"

#include <string.h>

static const struct {
  const char *name;
  const arklt_line_class *class;
  uint32_t max_size;
  bool needs_even_size;
} forms[ARKLT_FORM_COUNT] = {
    [ARKLT_FORM_AUTO] = {"auto", NULL, ARKLT_MAX_BLOCK_WIDTH, false},
    [ARKLT_FORM_DENSE] = {"dense", &arklt_flow_line, ARKLT_MAX_QUADRATIC_SIZE, false},
    [ARKLT_FORM_FACTORED] = {"factored", &arklt_flow_line, ARKLT_MAX_QUADRATIC_SIZE, false},
    [ARKLT_FORM_GIVENS] = {"givens", &arklt_flow_line, ARKLT_MAX_QUADRATIC_SIZE, false},
    [ARKLT_FORM_MERGED] = {"merged", &arklt_merged_line, ARKLT_MAX_QUADRATIC_SIZE, false},
    [ARKLT_FORM_SCALED] = {"scaled", &arklt_flow_line, ARKLT_MAX_QUADRATIC_SIZE, false},
    [ARKLT_FORM_RECURSIVE] = {"recursive", &arklt_flow_line, ARKLT_MAX_QUADRATIC_SIZE, true},
    [ARKLT_FORM_FAST] = {"fast", &arklt_fast_line, ARKLT_MAX_BLOCK_WIDTH, false},
};

const char *arklt_form_name(arklt_form form) {
  return (size_t)form < ARKLT_FORM_COUNT ? forms[form].name : NULL;
}

arklt_status arklt_form_from_name(const char *name, arklt_form *form) {
  if (!name || !form)
    return ARKLT_ERROR_ARGUMENT;
  for (size_t i = 0; i < ARKLT_FORM_COUNT; i++)
    if (strcmp(name, forms[i].name) == 0) {
      *form = (arklt_form)i;
      return ARKLT_OK;
    }
  return ARKLT_ERROR_FORM_NAME;
}

arklt_status arklt_form_check(arklt_form form, uint32_t size) {
  if (!arklt_form_name(form))
    return ARKLT_ERROR_FORM_NAME;
  if (size < 1 || size > ARKLT_MAX_BLOCK_WIDTH)
    return ARKLT_ERROR_BLOCK_SIZE;
  if (size > forms[form].max_size)
    return ARKLT_ERROR_FORM_SIZE;
  return forms[form].needs_even_size && size % 2 && size > 1 ? ARKLT_ERROR_FORM_PARITY : ARKLT_OK;
}

static arklt_form fastest(const arklt_line_config *config) {
  if (config->size <= ARKLT_MAX_BLOCK_HEIGHT)
    return ARKLT_FORM_MERGED;
  return config->size > ARKLT_MAX_QUADRATIC_SIZE || arklt_fast_beats_merged(config)
             ? ARKLT_FORM_FAST
             : ARKLT_FORM_MERGED;
}

arklt_status arklt_form_resolve(arklt_line_config *config, const arklt_line_class **class) {
  if (config->form == ARKLT_FORM_AUTO)
    config->form = fastest(config);
  const arklt_status status = arklt_form_check(config->form, config->size);
  /* W(1) is the identity in every form. */
  if (status == ARKLT_OK)
    *class = config->size == 1 ? &arklt_merged_line : forms[config->form].class;
  return status;
}
