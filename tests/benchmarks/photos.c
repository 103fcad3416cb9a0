/* Loads photographs as I420, and tiles frames with them. */
#include "photos.h"

#include "support/cpu.h"
#include "work.h"

#include <glob.h>
#include <math.h>
#include <png.h>
#include <stdio.h>

/* Small enough that a 1080p frame shows a part of each of twelve photographs. */
#define TILE_WIDTH 480
#define TILE_HEIGHT 360

static glob_t list_photos(void) {
  const char *media = getenv("ARKLT_TEST_MEDIA");
  if (!media || !*media) {
    puts("skipped: ARKLT_TEST_MEDIA names no folder of photographs");
    exit(EXIT_SKIPPED);
  }
  char pattern[4096];
  glob_t names;
  snprintf(pattern, sizeof pattern, "%s/kodak/test/*.png", media);
  insist(glob(pattern, 0, NULL, &names) == 0, "ARKLT_TEST_MEDIA has no kodak/test/*.png");
  return names;
}

size_t photo_count(void) {
  glob_t names = list_photos();
  const size_t count = names.gl_pathc;
  globfree(&names);
  return count;
}

static photo blank_photo(uint32_t width, uint32_t height) {
  insist(width % 2 == 0 && height % 2 == 0, "a photograph has an odd width or height");
  photo p = {.size = (size_t)width * height * 3 / 2};
  uint8_t *next = p.data = bench_memory(p.size);
  for (size_t i = 0; i < PHOTO_PLANES; i++) {
    const uint32_t across = i ? width / 2 : width;
    const uint32_t down = i ? height / 2 : height;
    p.planes[i] = (arklt_plane){next, across, 1, across, down, .type = ARKLT_SAMPLE_U8};
    next += (size_t)across * down;
  }
  return p;
}

static uint8_t *sample_at(const arklt_plane *plane, size_t x, size_t y) {
  return (uint8_t *)plane->data + y * plane->width + x;
}

/* Converts the 2x2 pixels that share the chroma sample (x, y). */
static void convert_square(const photo *p, const uint8_t *rgb, size_t x, size_t y) {
  double blue = 0;
  double red = 0;
  for (size_t i = 0; i < 4; i++) {
    const size_t column = 2 * x + i % 2;
    const size_t row = 2 * y + i / 2;
    const uint8_t *pixel = rgb + 3 * (row * p->planes[0].width + column);
    const double luma = 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2];
    *sample_at(&p->planes[0], column, row) = (uint8_t)lround(16 + luma * 219 / 255);
    blue += (pixel[2] - luma) / 1.772 / 4;
    red += (pixel[0] - luma) / 1.402 / 4;
  }
  *sample_at(&p->planes[1], x, y) = (uint8_t)lround(128 + blue * 224 / 255);
  *sample_at(&p->planes[2], x, y) = (uint8_t)lround(128 + red * 224 / 255);
}

photo photo_load(size_t index) {
  glob_t names = list_photos();
  insist(index < names.gl_pathc, "there are not so many photographs");
  png_image image = {.version = PNG_IMAGE_VERSION};
  insist(png_image_begin_read_from_file(&image, names.gl_pathv[index]), names.gl_pathv[index]);
  image.format = PNG_FORMAT_RGB;
  uint8_t *rgb = bench_memory((size_t)3 * image.width * image.height);
  insist(png_image_finish_read(&image, NULL, rgb, 0, NULL), names.gl_pathv[index]);
  const photo p = blank_photo(image.width, image.height);
  for (size_t y = 0; y < image.height / 2; y++)
    for (size_t x = 0; x < image.width / 2; x++)
      convert_square(&p, rgb, x, y);
  free(rgb);
  globfree(&names);
  return p;
}

/* Copies the middle of a plane to the tile in that column and row. `shift` is 1 for chroma. */
static void copy_tile(const arklt_plane *from, const arklt_plane *to, size_t column, size_t row,
                      unsigned shift) {
  const size_t width = TILE_WIDTH >> shift;
  const size_t height = TILE_HEIGHT >> shift;
  insist(from->width >= width && from->height >= height, "a photograph is smaller than a tile");
  for (size_t y = 0; y < height && row * height + y < to->height; y++)
    for (size_t x = 0; x < width && column * width + x < to->width; x++)
      *sample_at(to, column * width + x, row * height + y) =
          *sample_at(from, (from->width - width) / 2 + x, (from->height - height) / 2 + y);
}

photo photo_tiled(uint32_t width, uint32_t height) {
  const photo frame = blank_photo(width, height);
  const size_t count = photo_count();
  const size_t columns = (width + TILE_WIDTH - 1) / TILE_WIDTH;
  const size_t tiles = columns * ((height + TILE_HEIGHT - 1) / TILE_HEIGHT);
  for (size_t index = 0; index < count && index < tiles; index++) {
    const photo source = photo_load(index);
    for (size_t tile = index; tile < tiles; tile += count)
      for (size_t i = 0; i < PHOTO_PLANES; i++)
        copy_tile(&source.planes[i], &frame.planes[i], tile % columns, tile / columns, i > 0);
    free(source.data);
  }
  return frame;
}
