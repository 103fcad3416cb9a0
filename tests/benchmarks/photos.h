/* Photographs as I420 frames, from the folder that ARKLT_TEST_MEDIA names. Without that variable,
 * each function ends the program as a skipped benchmark. */
#pragma once

#include <arklt/plane.h>

#define PHOTO_PLANES 3

/* The planes Y, U and V lie in `data` without padding, as in a Y4M file. */
typedef struct {
  uint8_t *data; /* for free() */
  size_t size;
  arklt_plane planes[PHOTO_PLANES];
} photo;

/* The number of photographs in kodak/test. */
size_t photo_count(void);

/* One of them, in the order of their names, in BT.601 with limited range. */
photo photo_load(size_t index);

/* A frame of even width and height, tiled with the photographs in turn at their own scale. */
photo photo_tiled(uint32_t width, uint32_t height);
