/* Writes NumPy's .npy format, version 1.0. */
#include "npy.h"

/* Room for four dimensions of any length; with the preamble, a multiple of 64 bytes. */
#define DICTIONARY_BYTES 182

gboolean npy_write_header(FILE *to, npy_type type, const guint64 *shape, size_t dimensions) {
  static const guint8 preamble[] = {0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, DICTIONARY_BYTES, 0};
  static const char *const codes[] = {
      [NPY_FLOAT32] = "f4", [NPY_FLOAT64] = "f8", [NPY_INT32] = "i4", [NPY_INT64] = "i8"};
  g_autoptr(GString) dictionary = g_string_new(NULL);
  g_string_printf(dictionary, "{'descr': '%c%s', 'fortran_order': False, 'shape': (",
                  G_BYTE_ORDER == G_LITTLE_ENDIAN ? '<' : '>', codes[type]);
  for (size_t i = 0; i < dimensions; i++)
    g_string_append_printf(dictionary, "%" G_GUINT64_FORMAT ", ", shape[i]);
  g_string_append(dictionary, ")}");
  return fwrite(preamble, sizeof preamble, 1, to) == 1 &&
         fprintf(to, "%-*s\n", DICTIONARY_BYTES - 1, dictionary->str) == DICTIONARY_BYTES;
}
