/* Where `fast` overtakes `merged`.
 *
 * A vector takes `merged` a time in proportion to size^2, and `fast` one in proportion to the size
 * of its core. The factors between them are fitted to times on AMD Zen 5, at sizes 65 to 512 and at
 * the minimum and the maximum order; the Forms table of tests/benchmarks/large shows the result. */
#include "transform/fast/tables.h"

#define ODD_SIZE_FACTOR 1.35

/* The two take the same time where size^2 = (base + per_node * order) * core size. */
static const struct {
  size_t vector_bytes;
  double base[2]; /* by arklt_precision */
  double per_node[2];
} fits[] = {
    {16, {115, 95}, {19, 30}},
    {32, {185, 185}, {14, 26}},
    {64, {225, 270}, {16, 27}},
};

bool arklt_fast_beats_merged(const arklt_line_config *config) {
  const arklt_precision precision = config->precision;
  size_t i = 0;
  while (fits[i].vector_bytes < config->kernels->correction[precision]->vector_bytes)
    i++;
  arklt_basis basis;
  arklt_basis_init(&basis, config->tolerance, precision);
  const double factor = (fits[i].base[precision] + fits[i].per_node[precision] * basis.order) *
                        (config->size % 2 ? ODD_SIZE_FACTOR : 1);
  return (double)config->size * config->size >
         factor * (double)(ARKLT_BOX << arklt_fast_levels(config->size));
}
