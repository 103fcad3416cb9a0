/* Tells callers the constants of the `fast` form, and counts the operations of its corrections. */
#include "transform/fast/tables.h"
#include "transform/plan.h"

#include <string.h>

/* Every step is a sum of products, which takes one addition fewer than multiplications. */
static void count_sums(arklt_multipole *multipole, size_t sums, size_t products) {
  multipole->multiplications += (uint64_t)sums * products;
  multipole->additions += (uint64_t)sums * (products - 1);
}

static void count_operations(const arklt_correction *c, arklt_multipole *multipole) {
  const size_t leaves = (size_t)1 << c->levels;
  for (size_t level = 0; level < c->levels; level++) {
    const size_t values = (leaves >> level) * 2 * c->order;
    count_sums(multipole, values, level ? 2 * c->order : ARKLT_LEAF);
    count_sums(multipole, values, (level + 1 < c->levels ? 4 : 3) * c->order);
  }
  for (size_t box = 0; box < leaves; box++) {
    const size_t near = box == 0 || box + 1 == leaves ? 2 * ARKLT_LEAF : ARKLT_NEAR;
    count_sums(multipole, c->first_modes[box + 1] - c->first_modes[box],
               (1 + c->size % 2) * (near + c->order));
  }
}

arklt_status arklt_plan_multipole(const arklt_plan *plan, arklt_direction direction,
                                  arklt_multipole *multipole) {
  if (!plan || !multipole || (size_t)direction > ARKLT_VERTICAL ||
      plan->passes[direction].class != &arklt_fast_line)
    return ARKLT_ERROR_ARGUMENT;
  const arklt_fast_tables *t = plan->passes[direction].line;
  *multipole = (arklt_multipole){.core_size = (uint32_t)t->core.size,
                                 .leaf_size = ARKLT_LEAF,
                                 .levels = (uint32_t)t->correction.levels,
                                 .order = t->basis.order};
  memcpy(multipole->nodes, t->basis.nodes, sizeof multipole->nodes);
  count_operations(&t->correction, multipole);
  return ARKLT_OK;
}
