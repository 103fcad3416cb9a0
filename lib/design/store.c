/* Memory that is freed all at once, and the named tables in it. */
#include "design/store.h"

#include <stdlib.h>
#include <string.h>

struct arklt_store_item {
  arklt_store_item *next;
  arklt_table table; /* without a name for plain memory */
  double data[];
};

void *arklt_store_take(arklt_store *store, size_t count, size_t size) {
  arklt_store_item *item = calloc(1, sizeof *item + count * size);
  if (!item) {
    store->failed = true;
    return NULL;
  }
  *(store->last ? &store->last->next : &store->first) = item;
  store->last = item;
  return item->data;
}

double *arklt_store_take_table(arklt_store *store, const char *name, size_t count, size_t columns) {
  const size_t name_size = strlen(name) + 1;
  double *values = arklt_store_take(store, 1, count * sizeof *values + name_size);
  if (values && count)
    store->last->table =
        (arklt_table){memcpy(values + count, name, name_size), values, count, columns};
  return values;
}

const arklt_table *arklt_store_table(const arklt_store *store, size_t index) {
  for (const arklt_store_item *item = store->first; item; item = item->next)
    if (item->table.name && index-- == 0)
      return &item->table;
  return NULL;
}

void arklt_store_clear(arklt_store *store) {
  while (store->first) {
    arklt_store_item *next = store->first->next;
    free(store->first);
    store->first = next;
  }
  store->last = NULL;
}
