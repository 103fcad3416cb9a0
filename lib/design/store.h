/* Memory that is freed all at once, and the named tables in it. */
#pragma once

#include <arklt/graph.h>

typedef struct arklt_store_item arklt_store_item;

/* Starts as zeros. Once `failed` is set, whatever was built on the store must be thrown away. */
typedef struct {
  arklt_store_item *first;
  arklt_store_item *last;
  bool failed;
} arklt_store;

/* Zeroed memory, or NULL. */
void *arklt_store_take(arklt_store *store, size_t count, size_t size);

/* The same for a table, which arklt_store_table() lists unless it is empty. */
double *arklt_store_take_table(arklt_store *store, const char *name, size_t count, size_t columns);

const arklt_table *arklt_store_table(const arklt_store *store, size_t index);
void arklt_store_clear(arklt_store *store);
