/* Packets: a frame, or some audio blocks, with everything needed to invert them.
 *
 * To write one, fill in an arklt_packet, ask arklt_packet_layout() for the size and the positions,
 * store the coefficients and maps there, and finish with arklt_packet_write(). To read a stream,
 * give arklt_packet_peek() the first ARKLT_PACKET_PREFIX_SIZE bytes to learn the size, then give
 * arklt_packet_read() that many. Nothing here allocates, and headers may lie at any alignment.
 * docs/packets.md has the layout. */
#pragma once

#include <arklt/plane.h>

ARKLT_BEGIN_DECLS

#define ARKLT_PACKET_VERSION 1
#define ARKLT_PACKET_PREFIX_SIZE 64
#define ARKLT_PACKET_ALIGNMENT 64 /* of each plane's coefficients, and of a packet's size */
#define ARKLT_PACKET_NO_TIME UINT64_MAX

#define ARKLT_PACKET_MAX_SIZE 2147483647U
#define ARKLT_PACKET_MAX_PLANES 64
#define ARKLT_PACKET_MAX_SIDE 16384           /* of a video plane */
#define ARKLT_PACKET_MAX_VIDEO_BLOCK_WIDTH 64 /* the other block limits are those of plane.h */
#define ARKLT_PACKET_MAX_PALETTE 16
#define ARKLT_PACKET_MAX_CAPS 65535 /* bytes before the terminating zero */

/* A stream is foreign if it opens with so many bytes that hold no magic. A 4K frame is smaller. */
#define ARKLT_PACKET_MAX_SEARCH 67108864U

typedef enum {
  ARKLT_MEDIA_VIDEO = 0,
  ARKLT_MEDIA_AUDIO = 1,
} arklt_media;

/* A reader ignores the bits below 1 << 24 that it does not know, and refuses those above. */
typedef enum {
  /* The first packet of a stream or a segment: its time is unrelated to earlier packets. */
  ARKLT_PACKET_START = 1 << 0,
  ARKLT_PACKET_DISCONT = 1 << 1, /* samples are missing before this packet */
  ARKLT_PACKET_GAP = 1 << 2,     /* the samples are filler, such as silence */
  ARKLT_PACKET_RESYNC = 1 << 3,
  ARKLT_PACKET_CORRUPTED = 1 << 4,
  ARKLT_PACKET_MARKER = 1 << 5,
  ARKLT_PACKET_INTERLACED = 1 << 8,
  ARKLT_PACKET_TOP_FIELD_FIRST = 1 << 9,
  ARKLT_PACKET_REPEAT_FIRST_FIELD = 1 << 10,
  ARKLT_PACKET_ONE_FIELD = 1 << 11,
  ARKLT_PACKET_MULTIPLE_VIEW = 1 << 12,
  ARKLT_PACKET_FIRST_IN_BUNDLE = 1 << 13,
} arklt_packet_flag;

/* A video component or an audio channel. */
typedef struct {
  uint32_t width;         /* for audio, the block width */
  uint32_t height;        /* for audio, the rows that the packet's `length` samples fill */
  arklt_sample_type type; /* with `depth`, the samples' range: see arklt_packet_plane_range() */
  uint8_t depth;          /* 0 is the whole word */
  double offset;          /* taken off the samples before the transform */
  double rho_horizontal;  /* with a palette the pair is not stored, and reads as 0 */
  double rho_vertical;
  uint32_t palette_size; /* 0 if the rho pair serves every block */
  double palette[ARKLT_PACKET_MAX_PALETTE];

  /* Filled in by the functions below. Positions count bytes from the start of the packet. */
  arklt_grid grid;
  size_t position; /* of the grid.size bytes of coefficients */
  /* Of one byte for each block, in raster order: the palette index of the horizontal rho in the low
   * four bits, that of the vertical rho in the high four. 0 without a palette. */
  size_t map_position;
} arklt_packet_plane;

/* Only the first `plane_count` planes are ever read or written. */
typedef struct {
  arklt_media media;
  arklt_precision precision;
  uint32_t flags;    /* of arklt_packet_flag */
  uint64_t pts;      /* nanoseconds, or ARKLT_PACKET_NO_TIME */
  uint64_t duration; /* the same */
  uint32_t block_width;
  uint32_t block_height;
  uint32_t length; /* valid samples in each audio channel, at least 1; 0 for video */
  /* GStreamer's caps of the samples, as text that the library does not interpret. The caller owns
   * it; after reading, it points into the packet's bytes. */
  const char *caps;
  uint32_t plane_count;

  size_t header_size; /* these two are filled in by the functions below */
  size_t size;        /* of the whole packet */

  arklt_packet_plane planes[ARKLT_PACKET_MAX_PLANES];
} arklt_packet;

/* What the first ARKLT_PACKET_PREFIX_SIZE bytes tell, under a CRC of their own. */
typedef struct {
  arklt_media media;
  arklt_precision precision;
  uint32_t flags;
  uint64_t pts;
  uint64_t duration;
  size_t header_size;
  size_t size;
} arklt_packet_prefix;

/* After an error, words that name the field and its value. Every function accepts NULL for it. */
typedef struct {
  char text[200];
} arklt_packet_error;

/* Checks the fields, and fills in the sizes, grids and positions. These do not depend on flags,
 * times, offsets or the values of rho, which may change until the packet is written.
 * Errors: ARGUMENT, PACKET_PAYLOAD_TYPE, PACKET_LIMIT, PACKET_FIELD. */
ARKLT_API arklt_status arklt_packet_layout(arklt_packet *packet, arklt_packet_error *error);

/* Lays the packet out, writes its header and zeroes all padding. The maps must be in place, as the
 * header's CRC covers them; the coefficients may be stored before or after.
 * Errors: those of arklt_packet_layout(), BUFFER_SIZE. */
ARKLT_API arklt_status arklt_packet_write(arklt_packet *packet, void *data, size_t size,
                                          arklt_packet_error *error);

/* Reads the prefix. Fewer bytes give ARKLT_ERROR_PACKET_TRUNCATED if they could start a packet.
 * Damage gives ARKLT_ERROR_PACKET_MAGIC or _CRC; any other error is about an intact packet.
 * Errors: ARGUMENT, and every PACKET error; the three readers below return the same. */
ARKLT_API arklt_status arklt_packet_peek(const void *data, size_t size, arklt_packet_prefix *prefix,
                                         arklt_packet_error *error);

/* Reads and checks the header, maps included, for which `header_size` bytes are enough. */
ARKLT_API arklt_status arklt_packet_read_header(const void *data, size_t size, arklt_packet *packet,
                                                arklt_packet_error *error);

/* The same, and checks that the whole packet is there; more bytes may follow it. After success,
 * every plane is safe to invert. */
ARKLT_API arklt_status arklt_packet_read(const void *data, size_t size, arklt_packet *packet,
                                         arklt_packet_error *error);

/* Takes one step through a stream that may be damaged. `last` tells that no bytes follow `data`.
 *
 *   ARKLT_OK                        `packet` is read, and `*count` is its size
 *   _TRUNCATED without `last`       call again with at least `*count` bytes
 *   _MAGIC, _CRC, other _TRUNCATED  skip `*count` bytes, at least 1 of any there are, and go on
 *   any other error                 the packet is intact, but this library cannot read it
 *
 * Given ARKLT_PACKET_PREFIX_SIZE bytes past a packet, it also notices one that was cut short and
 * has another stream joined to it. */
ARKLT_API arklt_status arklt_packet_next(const void *data, size_t size, bool last,
                                         arklt_packet *packet, size_t *count,
                                         arklt_packet_error *error);

/* Whether a reader's error means bytes to skip or wait for, rather than a refusal. */
ARKLT_API bool arklt_packet_is_damage(arklt_status status);

/* arklt_plane_range() for the samples that a plane came from. Errors: ARGUMENT, PLANE. */
ARKLT_API arklt_status arklt_packet_plane_range(const arklt_packet_plane *plane, double *min,
                                                double *max);

ARKLT_END_DECLS
