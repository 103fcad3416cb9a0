/* Memory that is freed all at once, and the named tables in it. */
#pragma once

#include <arklt/graph.h>

typedef struct arklt_arena_item arklt_arena_item;

/* Starts as zeros. Once `failed` is set, whatever was built on the store must be thrown away. */
typedef struct {
  arklt_arena_item *first;
  arklt_arena_item *last;
  bool failed;
} arklt_arena;

/* Zeroed memory, or NULL. */
void *arklt_arena_alloc(arklt_arena *arena, size_t count, size_t size);

/* The same for a table, which arklt_arena_table() lists unless it is empty. */
double *arklt_arena_alloc_table(arklt_arena *arena, const char *name, size_t count, size_t columns);

const arklt_table *arklt_arena_table(const arklt_arena *arena, size_t index);
void arklt_arena_clear(arklt_arena *arena);
