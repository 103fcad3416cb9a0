/* The fast line class. */
#include "transform/line.h"

const arklt_line_class arklt_fast_line = {0};

bool arklt_fast_beats_merged(const arklt_line_config *config) {
  return config->size > ARKLT_MAX_QUADRATIC_SIZE;
}
