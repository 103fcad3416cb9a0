/* Hooks the sanitizer's allocator where there is one, and otherwise stands in front of glibc's. */
#include "allocations.h"

#include <errno.h>
#include <stdbool.h>

static allocations seen;

static void record(const volatile void *memory, size_t size) {
  (void)memory;
  seen.calls++;
  seen.bytes += size;
}

#ifdef ARKLT_SANITIZED_ALLOCATOR
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void *, size_t),
                                              void (*)(const volatile void *));

static void ignore(const volatile void *memory) {
  (void)memory;
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
int posix_memalign(void **memory, size_t alignment, size_t size);
void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *memory, size_t size);
void *aligned_alloc(size_t alignment, size_t size);

static void *recorded(void *memory, size_t size) {
  record(memory, size);
  return memory;
}

void *malloc(size_t size) {
  return recorded(__libc_malloc(size), size);
}

void *calloc(size_t count, size_t size) {
  return recorded(__libc_calloc(count, size), count * size);
}

void *realloc(void *memory, size_t size) {
  return recorded(__libc_realloc(memory, size), size);
}

void *aligned_alloc(size_t alignment, size_t size) {
  return recorded(__libc_memalign(alignment, size), size);
}

int posix_memalign(void **memory, size_t alignment, size_t size) {
  *memory = aligned_alloc(alignment, size);
  return *memory ? 0 : ENOMEM;
}
#endif

allocations take_allocations(void) {
#ifdef ARKLT_SANITIZED_ALLOCATOR
  static bool hooked;
  hooked = hooked || __sanitizer_install_malloc_and_free_hooks(record, ignore);
#endif
  const allocations taken = seen;
  seen = (allocations){0};
  return taken;
}
