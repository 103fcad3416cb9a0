/* Error codes and the library's version. No function prints or aborts.
 * A function's comment lists its errors without the prefix ARKLT_ERROR_. */
#pragma once

#ifdef __GNUC__
#define ARKLT_API __attribute__((visibility("default")))
#else
#define ARKLT_API
#endif

#ifdef __cplusplus
#define ARKLT_BEGIN_DECLS extern "C" {
#define ARKLT_END_DECLS }
#else
#define ARKLT_BEGIN_DECLS
#define ARKLT_END_DECLS
#endif

ARKLT_BEGIN_DECLS

typedef enum {
  ARKLT_OK = 0,
  ARKLT_ERROR_MEMORY = 1,
  ARKLT_ERROR_ARGUMENT = 2,
  ARKLT_ERROR_BUFFER_SIZE = 3,
  ARKLT_ERROR_ALIGNMENT = 4,
  ARKLT_ERROR_CPU = 5,
  ARKLT_ERROR_FORMAT = 6,

  ARKLT_ERROR_RHO = 20,
  ARKLT_ERROR_BLOCK_SIZE = 21,
  ARKLT_ERROR_TOLERANCE = 22,
  ARKLT_ERROR_FORM_NAME = 23,
  ARKLT_ERROR_FORM_PARITY = 24,
  ARKLT_ERROR_FORM_SIZE = 25,
  ARKLT_ERROR_PLANE = 26,
  ARKLT_ERROR_ROWS = 27,
  ARKLT_ERROR_WORKSPACE = 28,
  ARKLT_ERROR_OFFSET = 29,
  ARKLT_ERROR_LIFTING_SIZE = 30,
  ARKLT_ERROR_BIT_DEPTH = 31,

  ARKLT_ERROR_STEP = 40,
  ARKLT_ERROR_ROUNDING = 41,
  ARKLT_ERROR_PALETTE = 42,
  ARKLT_ERROR_MAP = 43,
  ARKLT_ERROR_CURVE_POINTS = 44,
  ARKLT_ERROR_CURVE_ORDER = 45,
  ARKLT_ERROR_CURVE_OVERLAP = 46,
  ARKLT_ERROR_FLAT = 47,

  ARKLT_ERROR_PACKET_TRUNCATED = 60,
  ARKLT_ERROR_PACKET_MAGIC = 61,
  ARKLT_ERROR_PACKET_VERSION = 62,
  ARKLT_ERROR_PACKET_CRC = 63,
  ARKLT_ERROR_PACKET_PAYLOAD_TYPE = 64,
  ARKLT_ERROR_PACKET_LIMIT = 65,
  ARKLT_ERROR_PACKET_FIELD = 66,
  ARKLT_ERROR_PACKET_SLICE = 67,
} arklt_status;

/* The cause behind a status, as a static string. Never NULL. */
ARKLT_API const char *arklt_strerror(arklt_status status);

/* The version of the library that is running, such as "1.0.0". */
ARKLT_API const char *arklt_version(void);

ARKLT_END_DECLS
