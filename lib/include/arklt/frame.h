/* What arklt_encoder and arklt_decoder share: frames, named formats, reports and threads. */
#pragma once

#include <arklt/packet.h>

ARKLT_BEGIN_DECLS

/* The samples of one packet: a picture, or some audio. Leave the fields that you do not need at 0.
 * An audio channel is one row of samples, or several rows that lie end to end. */
typedef struct {
  arklt_media media;
  const char *caps;  /* as in arklt_packet */
  uint32_t flags;    /* of arklt_packet_flag */
  uint64_t pts;      /* nanoseconds, or ARKLT_PACKET_NO_TIME */
  uint64_t duration; /* the same */
  bool rgb;          /* the first three planes are red, green and blue */
  /* For decoding to pixels that have unused bytes, as RGBx has: the first pixel. Those bytes are
   * set to 255. The first plane gives the step and the stride. */
  void *padded_pixels;
  uint32_t plane_count;
  arklt_plane planes[ARKLT_PACKET_MAX_PLANES];
} arklt_frame;

/* Lays the planes of `frame` end to end in `data`, without gaps and in this machine's byte order,
 * and returns the bytes that they take. Call it with NULL first, to learn the size. */
ARKLT_API size_t arklt_frame_attach(arklt_frame *frame, void *data);

/* A raw format, by its name in GStreamer. It writes the caps and finds the planes. */
typedef struct arklt_format arklt_format;

/* `name` is I420, YV12, Y42B, Y444, NV12, NV21, GRAY8, GRAY16_LE, I420_10LE, I422_10LE, Y444_10LE,
 * RGB, BGR, RGBA or BGRA. The frame rate is a fraction; 0/1 is a still picture. The caller frees
 * the format with arklt_format_destroy(). Errors: ARGUMENT, FORMAT, MEMORY. */
ARKLT_API arklt_status arklt_format_create_video(const char *name, uint32_t width, uint32_t height,
                                                 uint32_t frames, uint32_t seconds,
                                                 arklt_format **format);

/* The same for interleaved U8, S8, S16LE, S24LE, S32LE, F32LE or F64LE audio.
 * Errors: ARGUMENT, FORMAT, MEMORY. */
ARKLT_API arklt_status arklt_format_create_audio(const char *name, uint32_t rate, uint32_t channels,
                                                 arklt_format **format);

/* Accepts NULL. */
ARKLT_API void arklt_format_destroy(arklt_format *format);

/* Bytes in one picture without row padding, or in one sample of every channel. 0 for NULL. */
ARKLT_API size_t arklt_format_size(const arklt_format *format);

/* Fills `frame` for `size` bytes of the format: one picture, or whole samples of every channel.
 * `position` counts the pictures or samples before them, and gives the times. The frame points into
 * `data` and `format`. Errors: ARGUMENT, BUFFER_SIZE. */
ARKLT_API arklt_status arklt_format_wrap(const arklt_format *format, void *data, size_t size,
                                         uint64_t position, arklt_frame *frame);

/* What an encoder or a decoder did with its latest packet. It belongs to that object. */
typedef struct {
  arklt_packet header; /* of a coded packet, without the positions */
  bool redesigned;     /* the packet needed other transforms than the one before it */
  const char *kernel;  /* the instruction set, as arklt_plan_kernel() names it */

  bool coded;   /* the packet holds coded levels; the rest describes such packets */
  bool rotated; /* red, green and blue were coded as three decorrelated planes */
  double step;  /* of the quantiser */
  uint32_t slice_count;
  uint32_t damaged_slices; /* found by the decoder */
  bool bitrate_missed;     /* the encoder's step is at its limit, and the bitrate out of reach */
} arklt_report;

#define ARKLT_MAX_THREADS 64

/* Two tasks that run at once need different values of `thread`, below ARKLT_MAX_THREADS. */
typedef arklt_status arklt_task(void *job, uint32_t index, uint32_t thread);

/* The caller's threads; the library starts none. Runs `task` for each index below `count`, in any
 * order, and waits for them all. Returns ARKLT_OK, or the error of any task that failed. */
typedef arklt_status arklt_parallel_for(void *user, arklt_task *task, void *job, uint32_t count);

ARKLT_END_DECLS
