/* Counts what the whole process asks of the allocator, libraries included. */
#pragma once

#include <stddef.h>

typedef struct {
  size_t calls;
  size_t bytes;
} allocations;

/* Those since the last call. The first call starts the count. */
allocations take_allocations(void);
