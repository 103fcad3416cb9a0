/* An arena: memory that is freed all at once, and the named tables in it. */
#pragma once

#include <arklt/graph.h>

typedef struct arklt_arena_item arklt_arena_item;

/* Zero-initialise an arena. Once `failed` is set, whatever was built in it must be discarded. */
typedef struct {
  arklt_arena_item *first;
  arklt_arena_item *last;
  bool failed;
} arklt_arena;

/* Returns zeroed memory, or NULL. */
void *arklt_arena_alloc(arklt_arena *arena, size_t count, size_t size);

/* Allocates a named table, which arklt_arena_table() lists unless it is empty. */
double *arklt_arena_alloc_table(arklt_arena *arena, const char *name, size_t count, size_t columns);

const arklt_table *arklt_arena_table(const arklt_arena *arena, size_t index);
void arklt_arena_clear(arklt_arena *arena);
