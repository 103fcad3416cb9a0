/* Shows GLib's locks to ThreadSanitizer, which cannot see the futexes that they are made of.
 *
 * These definitions take the place of the libraries' own, and call them. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <gst/gst.h>
#include <sanitizer/tsan_interface.h>

#define ORIGINAL(function) __extension__((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

void g_mutex_lock(GMutex *mutex) {
  ORIGINAL(g_mutex_lock)(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex) {
  __tsan_release(mutex);
  ORIGINAL(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *cond, GMutex *mutex) {
  __tsan_release(mutex);
  ORIGINAL(g_cond_wait)(cond, mutex);
  __tsan_acquire(mutex);
}

/* Reports come from our code only: not from the C library calls that these libraries make. */
const char *__tsan_default_suppressions(void);
const char *__tsan_default_suppressions(void) {
  return "called_from_lib:libglib-2.0.so\n"
         "called_from_lib:libgobject-2.0.so\n"
         "called_from_lib:libgstreamer-1.0.so\n";
}

const char *__tsan_default_options(void);
const char *__tsan_default_options(void) {
  return "halt_on_error=1";
}
