/* Draws coefficients and rho. */
#include <arklt/picture.h>

#include "kernels/analysis/analysis.h"

#include <arklt/palette.h>
#include <math.h>
#include <string.h>

/* Pixels of a row whose places in the coefficients are worked out once for all rows. */
#define STRIP 2048

typedef struct {
  const arklt_drawing *drawing;
  const arklt_kernels *kernels; /* only for a whole plane */
  size_t area;                  /* of a block */
  float per_unit;
  float gain;
  uint8_t horizontal[ARKLT_MAX_PALETTE_SIZE]; /* the brightness of each rho */
  uint8_t vertical[ARKLT_MAX_PALETTE_SIZE];
} painter;

/* A place along one direction of a plane. */
typedef struct {
  size_t block;
  size_t mode;
} place;

static arklt_status check(const arklt_drawing *drawing, const arklt_picture *picture) {
  if (!drawing || !drawing->coefficients || !picture || !picture->pixels ||
      (unsigned)drawing->view > ARKLT_VIEW_RHO || !(drawing->unit > 0) || !(drawing->span > 0) ||
      !isfinite(drawing->span / drawing->unit))
    return ARKLT_ERROR_ARGUMENT;
  const arklt_grid *given = &drawing->coding.grid;
  arklt_grid grid;
  const arklt_status status =
      arklt_grid_init(&grid, drawing->width, drawing->height, given->block_width,
                      given->block_height, given->precision);
  if (status != ARKLT_OK)
    return status;
  if (grid.columns != given->columns || grid.rows != given->rows)
    return ARKLT_ERROR_PLANE;
  if ((uintptr_t)drawing->coefficients % arklt_precision_size(grid.precision))
    return ARKLT_ERROR_ALIGNMENT;
  return drawing->size < grid.size ? ARKLT_ERROR_BUFFER_SIZE : ARKLT_OK;
}

static bool shade_rho(const double *rho, uint32_t count, uint8_t *brightness) {
  for (uint32_t i = 0; i < count; i++) {
    if (!(fabs(rho[i]) <= 1))
      return false;
    brightness[i] = (uint8_t)lround(UINT8_MAX * (1 - acos(rho[i]) / M_PI));
  }
  return true;
}

static arklt_status prepare(painter *self, const arklt_drawing *drawing,
                            const arklt_picture *picture) {
  const arklt_status status = check(drawing, picture);
  if (status != ARKLT_OK)
    return status;
  const arklt_coding *coding = &drawing->coding;
  const size_t area = (size_t)coding->grid.block_width * coding->grid.block_height;
  const double top = drawing->span * sqrt((double)area) / 2;
  *self = (painter){.drawing = drawing,
                    .area = area,
                    .per_unit = (float)(1 / drawing->unit),
                    .gain = (float)(UINT8_MAX / log2(1 + top / drawing->unit))};
  if (coding->map &&
      (!coding->palette || !coding->palette_size || coding->palette_size > ARKLT_MAX_PALETTE_SIZE))
    return ARKLT_ERROR_PALETTE;
  const uint32_t count = coding->map ? coding->palette_size : 1;
  const bool valid =
      shade_rho(coding->map ? coding->palette : &coding->rho_horizontal, count, self->horizontal) &&
      shade_rho(coding->map ? coding->palette : &coding->rho_vertical, count, self->vertical);
  return valid ? ARKLT_OK : ARKLT_ERROR_RHO;
}

static uint8_t grey_of(const painter *self, size_t index) {
  const void *coefficients = self->drawing->coefficients;
  const float value = self->drawing->coding.grid.precision == ARKLT_PRECISION_FLOAT
                          ? ((const float *)coefficients)[index]
                          : (float)((const double *)coefficients)[index];
  const float grey = self->gain * log2f(1 + fabsf(value) * self->per_unit) + 0.5F;
  return grey < UINT8_MAX ? (uint8_t)grey : UINT8_MAX;
}

static void paint(uint8_t *pixel, uint8_t red, uint8_t blue) {
  const uint8_t colour[ARKLT_PIXEL_SIZE] = {red, (uint8_t)((red + blue) / 2), blue, UINT8_MAX};
  memcpy(pixel, colour, sizeof colour);
}

static void paint_grey(uint8_t *pixel, uint8_t grey) {
  paint(pixel, grey, grey);
}

/* A choice outside the palette is black. */
static void paint_rho(const painter *self, uint8_t *pixel, size_t block) {
  const uint8_t *map = self->drawing->coding.map;
  const uint8_t choice = map ? map[block] : 0;
  paint(pixel, self->horizontal[ARKLT_CHOICE_HORIZONTAL(choice)],
        self->vertical[ARKLT_CHOICE_VERTICAL(choice)]);
}

static uint8_t *pixel_at(const arklt_picture *picture, uint32_t x, uint32_t y) {
  return picture->pixels + (ptrdiff_t)y * picture->stride + (size_t)x * ARKLT_PIXEL_SIZE;
}

static place place_of(arklt_view view, uint64_t pixel, uint64_t pixels, uint64_t samples,
                      uint64_t blocks, uint64_t modes) {
  if (view == ARKLT_VIEW_GATHERED) {
    const uint64_t scaled = pixel * modes;
    return (place){(size_t)(scaled % pixels * blocks / pixels), (size_t)(scaled / pixels)};
  }
  const uint64_t sample = pixel * samples / pixels;
  return (place){(size_t)(sample / modes), (size_t)(sample % modes)};
}

/* Some columns of a picture. Pixel pixels[i] of each row shows the coefficient offsets[i] after the
 * row's first, or the choice so far after it. */
typedef struct {
  uint32_t left;
  uint32_t count;
  size_t first_block;
  bool direct; /* each four pixels show four floats that lie together */
  size_t offsets[STRIP];
  uint16_t pixels[STRIP];
  uint32_t cells[STRIP / 4];
} strip;

/* Gathered, pixels this far apart show nearly the same block. Taking them in turn reads the
 * coefficients once, in their own order. */
static uint32_t period_of(arklt_view view, uint32_t pixels, uint32_t modes) {
  return view == ARKLT_VIEW_GATHERED ? (pixels - 1) / modes + 1 : pixels;
}

static void lay_out(const painter *self, const arklt_picture *picture, strip *s) {
  const arklt_drawing *drawing = self->drawing;
  const arklt_grid *grid = &drawing->coding.grid;
  const uint32_t period = period_of(drawing->view, picture->width, grid->block_width);
  s->direct = drawing->view == ARKLT_VIEW_IN_PLACE && picture->width == drawing->width &&
              grid->precision == ARKLT_PRECISION_FLOAT && grid->block_width % 4 == 0;
  s->first_block = s->direct ? s->left / grid->block_width : 0;
  for (uint32_t start = 0, i = 0; i < s->count; start++)
    for (uint64_t x = start; x < s->count; x += period, i++) {
      const place across = place_of(drawing->view, s->left + x, picture->width, drawing->width,
                                    grid->columns, grid->block_width);
      s->pixels[i] = (uint16_t)x;
      s->offsets[i] = drawing->view == ARKLT_VIEW_RHO
                          ? across.block
                          : (across.block - s->first_block) * self->area + across.mode;
    }
  for (size_t x = 0; x < STRIP; x += 4)
    s->cells[x / 4] =
        x < s->count ? (uint32_t)((s->direct ? s->offsets[x] : x) * sizeof(float)) : 0;
}

static void gather(const strip *s, const void *row, arklt_precision precision, float *values) {
  if (precision == ARKLT_PRECISION_FLOAT)
#pragma GCC unroll 4
    for (size_t i = 0; i < s->count; i++)
      values[s->pixels[i]] = ((const float *)row)[s->offsets[i]];
  else
    for (size_t i = 0; i < s->count; i++)
      values[s->pixels[i]] = (float)((const double *)row)[s->offsets[i]];
  for (size_t x = s->count; x % 4; x++)
    values[x] = 0;
}

/* Each row of modes prefetches its share of the next row of blocks. */
static void shade_row(const painter *self, const strip *s, place down, uint8_t *pixels) {
  const arklt_grid *grid = &self->drawing->coding.grid;
  const size_t size = arklt_precision_size(grid->precision);
  const size_t pitch = grid->columns * self->area * size;
  const uint8_t *blocks = (const uint8_t *)self->drawing->coefficients + down.block * pitch +
                          s->first_block * self->area * size;
  const void *row = blocks + down.mode * grid->block_width * size;
  const size_t ahead = down.block + 2 < grid->rows ? pitch + down.mode * s->count * size : 0;
  float values[STRIP];
  if (!s->direct)
    gather(s, row, grid->precision, values);
  self->kernels->picture->shade(&(arklt_shading){s->direct ? row : values, s->cells, s->count,
                                                 self->per_unit, self->gain, pixels,
                                                 blocks + (ahead < 2 * pitch ? ahead : 0)});
}

static void draw_strip(const painter *self, const arklt_picture *picture, const strip *s) {
  const arklt_drawing *drawing = self->drawing;
  const arklt_grid *grid = &drawing->coding.grid;
  const bool rho = drawing->view == ARKLT_VIEW_RHO;
  const uint32_t period = period_of(drawing->view, picture->height, grid->block_height);
  const uint8_t *last_row = NULL;
  place last = {0};
  for (uint32_t start = 0; start < period; start++)
    for (uint64_t y = start; y < picture->height; y += period) {
      const place down = place_of(drawing->view, y, picture->height, drawing->height, grid->rows,
                                  grid->block_height);
      uint8_t *row = pixel_at(picture, s->left, (uint32_t)y);
      if (last_row && down.block == last.block && (rho || down.mode == last.mode))
        memmove(row, last_row, (size_t)s->count * ARKLT_PIXEL_SIZE);
      else if (rho)
        for (size_t x = 0; x < s->count; x++)
          paint_rho(self, row + x * ARKLT_PIXEL_SIZE, down.block * grid->columns + s->offsets[x]);
      else
        shade_row(self, s, down, row);
      last_row = row;
      last = down;
    }
}

arklt_status arklt_draw_plane(const arklt_drawing *drawing, const arklt_picture *picture) {
  painter self;
  const arklt_status status = prepare(&self, drawing, picture);
  const arklt_kernels *kernels = arklt_kernels_select();
  self.kernels = kernels ? kernels : arklt_kernels_portable();
  for (uint64_t left = 0; status == ARKLT_OK && picture->height && left < picture->width;
       left += STRIP) {
    const uint64_t rest = picture->width - left;
    strip s = {(uint32_t)left, .count = rest < STRIP ? (uint32_t)rest : STRIP};
    lay_out(&self, picture, &s);
    draw_strip(&self, picture, &s);
  }
  return status;
}

/* The brightest of the modes from `first` to before `end`, or of `first` alone. */
static uint8_t brightest(const painter *self, size_t block, size_t first, size_t end) {
  const arklt_grid *grid = &self->drawing->coding.grid;
  uint8_t max = 0;
  for (size_t rank = first; rank == first || rank < end; rank++) {
    const size_t mode =
        self->drawing->view == ARKLT_VIEW_GATHERED
            ? rank % grid->block_height * grid->block_width + rank / grid->block_height
            : rank;
    const uint8_t grey = grey_of(self, block * self->area + mode);
    max = grey > max ? grey : max;
  }
  return max;
}

arklt_status arklt_draw_block(const arklt_drawing *drawing, size_t block,
                              const arklt_picture *picture, uint32_t x) {
  painter self;
  const arklt_status status = prepare(&self, drawing, picture);
  if (status != ARKLT_OK)
    return status;
  if (block / drawing->coding.grid.columns >= drawing->coding.grid.rows || x >= picture->width)
    return ARKLT_ERROR_ARGUMENT;
  for (uint64_t up = 0; up < picture->height; up++) {
    uint8_t *pixel = pixel_at(picture, x, (uint32_t)(picture->height - 1 - up));
    if (drawing->view == ARKLT_VIEW_RHO)
      paint_rho(&self, pixel, block);
    else
      paint_grey(pixel, brightest(&self, block, (size_t)(up * self.area / picture->height),
                                  (size_t)((up + 1) * self.area / picture->height)));
  }
  return ARKLT_OK;
}
