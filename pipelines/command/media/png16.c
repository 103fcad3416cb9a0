/* 16-bit PNG pictures. GStreamer 1.22's pngdec moves a component of each to the next pixel. */
#include "clip.h"
#include "command.h"
#include "readers.h"

#include <png.h>

#define DEPTH_OFFSET 24 /* in the file */

typedef struct {
  media_input *input;
  const media_receiver *receiver;
  media_clip clip;
  guint8 *bytes;
  GError **error;
} png_reading;

gboolean png16_recognise(const media_input *input) {
  return media_input_has(input, 0, "\x89PNG") && media_input_has(input, DEPTH_OFFSET, "\x10");
}

static void read_bytes(png_structp png, png_bytep bytes, size_t count) {
  const png_reading *reading = png_get_io_ptr(png);
  if (media_input_read(reading->input, bytes, count) < count)
    png_error(png, "the file is truncated");
}

static void give_up(png_structp png, png_const_charp cause) {
  const png_reading *reading = png_get_error_ptr(png);
  fail(reading->error, "cannot decode the PNG picture: %s", cause);
  png_longjmp(png, 1);
}

static gboolean decode(png_structp png, png_infop info, png_reading *reading) {
  if (setjmp(png_jmpbuf(png)))
    return FALSE;
  png_set_read_fn(png, reading, read_bytes);
  png_read_info(png, info);
  media_layout layout;
  if (!media_layout_interleaved(&layout, png_get_channels(png, info), 16,
                                png_get_image_width(png, info), png_get_image_height(png, info),
                                reading->error))
    return FALSE;
  media_clip_init(&reading->clip, &layout, reading->receiver);
  reading->bytes = media_clip_allocate(&reading->clip, reading->error);
  if (!reading->bytes)
    return FALSE;
  const arklt_plane *plane = &layout.planes[0];
  for (int passes = png_set_interlace_handling(png); passes > 0; passes--)
    for (uint32_t y = 0; y < plane->height; y++)
      png_read_row(png, reading->bytes + y * plane->stride, NULL);
  png_read_end(png, NULL);
  return TRUE;
}

gboolean png16_read(media_input *input, const media_receiver *receiver, GError **error) {
  png_reading reading = {.input = input, .receiver = receiver, .error = error};
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, give_up, NULL);
  png_infop info = png_create_info_struct(png);
  const gboolean decoded = info ? decode(png, info, &reading) : fail(error, "cannot start libpng");
  png_destroy_read_struct(&png, &info, NULL);
  if (!decoded) {
    g_free(reading.bytes);
    return FALSE;
  }
  return media_clip_deliver(&reading.clip, reading.bytes, error) != MEDIA_FAILED;
}
