/* Hides from LeakSanitizer what libraries allocate as they load: GLib drops its first table of
 * quarks on purpose once that is full. */
#include <sanitizer/lsan_interface.h>

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = __lsan_disable;

__attribute__((constructor)) static void after_libraries(void) {
  __lsan_enable();
}
