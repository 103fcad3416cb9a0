/* Pictures of coefficients against the rules in picture.h. */
#include "support/random.h"
#include "support/suite.h"

#include <arklt/picture.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A 10x4 plane in 4x2 blocks. With this span, a magnitude of 2^k - 1 has the grey 51 k. */
#define SPAN (62 / sqrt(8))
#define GUARD 7

static const uint8_t map[] = {0, 0, 0, 0, 0, 0x10};
static const double palette[] = {-1, 0.5};
static float coefficients[2][3][2][4];
static uint8_t pixels[9][13][4];
static arklt_drawing drawing;

static void set_up(void) {
  memset(coefficients, 0, sizeof coefficients);
  memset(pixels, GUARD, sizeof pixels);
  drawing = (arklt_drawing){.coefficients = coefficients,
                            .size = sizeof coefficients,
                            .width = 10,
                            .height = 4,
                            .span = SPAN,
                            .unit = 1};
  ck_assert_int_eq(arklt_grid_init(&drawing.coding.grid, 10, 4, 4, 2, ARKLT_PRECISION_FLOAT),
                   ARKLT_OK);
  coefficients[1][1][0][3] = -7;
}

static arklt_picture picture_of(uint32_t width, uint32_t height) {
  return (arklt_picture){&pixels[0][0][0], sizeof *pixels, width, height};
}

/* The picture is black but for one pixel of grey 153, and nothing around it has changed. */
static void assert_spot(const arklt_picture *picture, uint32_t spot_x, uint32_t spot_y) {
  for (uint32_t y = 0; y < 9; y++)
    for (uint32_t x = 0; x < 13; x++) {
      const uint8_t grey = x == spot_x && y == spot_y ? 153 : 0;
      const uint8_t inside[] = {grey, grey, grey, 255};
      const uint8_t outside[] = {GUARD, GUARD, GUARD, GUARD};
      ck_assert_mem_eq(pixels[y][x], x < picture->width && y < picture->height ? inside : outside,
                       4);
    }
}

START_TEST(in_place_a_coefficient_lies_in_its_block) {
  const arklt_picture picture = picture_of(10, 4);
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_OK);
  assert_spot(&picture, 7, 2);
}
END_TEST

START_TEST(gathered_it_lies_in_the_tile_of_its_mode) {
  const arklt_picture picture = picture_of(12, 4);
  drawing.view = ARKLT_VIEW_GATHERED;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_OK);
  assert_spot(&picture, 10, 1);
}
END_TEST

typedef struct {
  uint32_t block, samples, pixels;
} side;

/* The block and the mode that a pixel shows. */
static void locate(side s, size_t pixel, size_t *block, size_t *mode) {
  const size_t blocks = (s.samples + s.block - 1) / s.block;
  const size_t cell = pixel * blocks * s.block / s.pixels;
  const size_t sample = pixel * s.samples / s.pixels;
  *block = drawing.view == ARKLT_VIEW_GATHERED ? cell % blocks : sample / s.block;
  *mode = drawing.view == ARKLT_VIEW_GATHERED ? cell / blocks : sample % s.block;
}

static void assert_pixel(const uint8_t *pixel, const double *values, size_t block, size_t mode) {
  const arklt_coding *coding = &drawing.coding;
  const double area = coding->grid.block_width * coding->grid.block_height;
  double red = 255 * log1p(fabs(values[block * (size_t)area + mode]) / drawing.unit) /
               log1p(drawing.span * sqrt(area) / 2 / drawing.unit);
  double blue = red = fmin(red, 255);
  if (drawing.view == ARKLT_VIEW_RHO) {
    red = coding->map[block] % 16 ? 170 : 0;
    blue = coding->map[block] / 16 ? 170 : 0;
  }
  if (fabs(pixel[0] - red) > 0.5001 || fabs(pixel[2] - blue) > 0.5001 ||
      pixel[1] != (pixel[0] + pixel[2]) / 2 || pixel[3] != 255)
    ck_abort_msg("mode %zu of block %zu is %d, not %g", mode, block, pixel[0], red);
}

static const side sides[][2] = {
    {{8, 64, 64}, {8, 40, 40}},    {{8, 203, 203}, {8, 61, 61}},     {{4, 4123, 4123}, {4, 9, 9}},
    {{12, 2100, 2100}, {3, 7, 7}}, {{5, 52, 52}, {3, 31, 31}},       {{8, 200, 77}, {8, 64, 30}},
    {{8, 30, 2500}, {2, 9, 25}},   {{16, 2304, 2304}, {16, 32, 50}}, {{8, 1, 1}, {8, 1, 1}},
    {{8, 168, 168}, {4, 30, 30}},  {{4, 4400, 4400}, {2, 4, 4}},
};

START_TEST(every_pixel_follows_the_formula) {
  const side across = sides[_i / 6][0];
  const side down = sides[_i / 6][1];
  arklt_grid *grid = &drawing.coding.grid;
  ck_assert_int_eq(
      arklt_grid_init(grid, across.samples, down.samples, across.block, down.block, _i % 2),
      ARKLT_OK);
  const size_t blocks = (size_t)grid->columns * grid->rows;
  const size_t count = blocks * across.block * down.block;
  double *values = calloc(count, sizeof *values);
  float *floats = calloc(count, sizeof *floats);
  uint8_t *choices = calloc(blocks, 1);
  uint64_t seed = 1;
  for (size_t i = 0; i < count; i++)
    values[i] = floats[i] = (float)(random_normal(&seed) * exp2(16 * random_uniform(&seed) - 4));
  for (size_t i = 0; i < blocks; i++)
    choices[i] = (uint8_t)random_below(&seed, 256) & 0x11;
  drawing = (arklt_drawing){_i / 2 % 3,
                            {*grid, 0, 0, choices, palette, 2},
                            _i % 2 ? (void *)values : floats,
                            grid->size,
                            across.samples,
                            down.samples,
                            255,
                            0.7};
  const size_t stride = (size_t)4 * across.pixels + 1;
  uint8_t *out = memset(malloc(stride * down.pixels), GUARD, stride * down.pixels);
  ck_assert_int_eq(arklt_draw_plane(&drawing, &(arklt_picture){out, (ptrdiff_t)stride,
                                                               across.pixels, down.pixels}),
                   ARKLT_OK);
  for (size_t y = 0, row, v; y < down.pixels; y++) {
    locate(down, y, &row, &v);
    for (size_t x = 0, column, h; x < across.pixels; x++) {
      locate(across, x, &column, &h);
      assert_pixel(out + y * stride + 4 * x, values, row * grid->columns + column,
                   v * across.block + h);
    }
    ck_assert_int_eq(out[y * stride + stride - 1], GUARD);
  }
  free(values);
  free(floats);
  free(choices);
  free(out);
}
END_TEST

START_TEST(a_block_is_a_column_with_the_first_mode_at_the_bottom) {
  static const struct {
    arklt_view view;
    uint32_t height, y;
  } cases[] = {
      {ARKLT_VIEW_IN_PLACE, 8, 4}, {ARKLT_VIEW_GATHERED, 8, 1}, {ARKLT_VIEW_IN_PLACE, 2, 1}};
  const arklt_picture picture = picture_of(1, cases[_i].height);
  drawing.view = cases[_i].view;
  ck_assert_int_eq(arklt_draw_block(&drawing, 4, &picture, 0), ARKLT_OK);
  assert_spot(&picture, 0, cases[_i].y);
}
END_TEST

START_TEST(what_is_too_large_or_not_a_number_is_white) {
  const arklt_picture picture = picture_of(10, 4);
  memcpy(coefficients, (float[]){NAN, -INFINITY, 3e38F, 31}, 4 * sizeof(float));
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_OK);
  for (int x = 0; x < 4; x++)
    ck_assert_int_eq(pixels[0][x][1], 255);
}
END_TEST

START_TEST(horizontal_rho_is_red_and_vertical_rho_is_blue) {
  const arklt_picture picture = picture_of(10, 4);
  drawing.view = ARKLT_VIEW_RHO;
  drawing.coding.rho_horizontal = 1;
  drawing.coding.rho_vertical = -0.5;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_OK);
  ck_assert_mem_eq(pixels[3][9], ((uint8_t[]){255, 170, 85, 255}), 4);
  drawing.coding.map = map;
  drawing.coding.palette = palette;
  drawing.coding.palette_size = 2;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_OK);
  ck_assert_mem_eq(pixels[2][7], ((uint8_t[]){0, 0, 0, 255}), 4);
  ck_assert_mem_eq(pixels[2][8], ((uint8_t[]){0, 85, 170, 255}), 4);
}
END_TEST

START_TEST(bad_arguments_are_errors) {
  const arklt_picture picture = picture_of(10, 4);
  ck_assert_int_eq(arklt_draw_plane(NULL, &picture), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_draw_block(&drawing, 6, &picture, 0), ARKLT_ERROR_ARGUMENT);
  ck_assert_int_eq(arklt_draw_block(&drawing, 5, &picture, 10), ARKLT_ERROR_ARGUMENT);
  drawing.coding.rho_vertical = 2;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_ERROR_RHO);
  drawing.coding.map = map;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_ERROR_PALETTE);
  drawing.size--;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_ERROR_BUFFER_SIZE);
  drawing.coefficients = (const uint8_t *)coefficients + 1;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_ERROR_ALIGNMENT);
  drawing.width = 13;
  ck_assert_int_eq(arklt_draw_plane(&drawing, &picture), ARKLT_ERROR_PLANE);
}
END_TEST

const char *add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, set_up, NULL);
  tcase_add_test(tests, in_place_a_coefficient_lies_in_its_block);
  tcase_add_test(tests, gathered_it_lies_in_the_tile_of_its_mode);
  tcase_add_loop_test(tests, every_pixel_follows_the_formula, 0, 6 * COUNT_OF(sides));
  tcase_add_loop_test(tests, a_block_is_a_column_with_the_first_mode_at_the_bottom, 0, 3);
  tcase_add_test(tests, what_is_too_large_or_not_a_number_is_white);
  tcase_add_test(tests, horizontal_rho_is_red_and_vertical_rho_is_blue);
  tcase_add_test(tests, bad_arguments_are_errors);
  return NULL;
}
