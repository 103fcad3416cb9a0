/* An arena: memory that is freed all at once, and the named tables in it. */
#include "design/arena.h"

#include <stdlib.h>
#include <string.h>

struct arklt_arena_item {
  arklt_arena_item *next;
  arklt_table table; /* without a name for plain memory */
  double data[];
};

void *arklt_arena_alloc(arklt_arena *arena, size_t count, size_t size) {
  arklt_arena_item *item = calloc(1, sizeof *item + count * size);
  if (!item) {
    arena->failed = true;
    return NULL;
  }
  *(arena->last ? &arena->last->next : &arena->first) = item;
  arena->last = item;
  return item->data;
}

double *arklt_arena_alloc_table(arklt_arena *arena, const char *name, size_t count,
                                size_t columns) {
  const size_t name_size = strlen(name) + 1;
  double *values = arklt_arena_alloc(arena, 1, count * sizeof *values + name_size);
  if (values && count)
    arena->last->table =
        (arklt_table){memcpy(values + count, name, name_size), values, count, columns};
  return values;
}

const arklt_table *arklt_arena_table(const arklt_arena *arena, size_t index) {
  for (const arklt_arena_item *item = arena->first; item; item = item->next)
    if (item->table.name && index-- == 0)
      return &item->table;
  return NULL;
}

void arklt_arena_clear(arklt_arena *arena) {
  while (arena->first) {
    arklt_arena_item *next = arena->first->next;
    free(arena->first);
    arena->first = next;
  }
  arena->last = NULL;
}
