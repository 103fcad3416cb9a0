/* Frame differences, block matching and intra prediction. Pictures are held as floats, which are
 * exact for every depth of video. */
#include "predictor.h"

#include "command.h"
#include "frame.h"

#include <libavutil/pixelutils.h>
#include <math.h>
#include <string.h>

#define MATCH_BITS 4
#define MATCH_SIZE (1 << MATCH_BITS)
#define SEARCH_RANGE 16
#define MARGIN (MATCH_SIZE + SEARCH_RANGE)

/* Directions move by -1 to 1 samples across for each sample along, in steps of 1 / SLOPES. The two
 * sets, from above and from the left, share one diagonal. */
#define SLOPES 8
#define MODE_DC 0
#define MODE_PLANAR 1
#define FIRST_VERTICAL_MODE 2
#define FIRST_HORIZONTAL_MODE (FIRST_VERTICAL_MODE + 2 * SLOPES + 1)
#define MODE_COUNT (FIRST_HORIZONTAL_MODE + 2 * SLOPES)

static const char *const names[][2] = {
    [RESIDUAL_NONE] = {"none", "frame"},
    [RESIDUAL_DIFFERENCE] = {"difference", "frame difference"},
    [RESIDUAL_MOTION] = {"motion", "motion residual"},
    [RESIDUAL_INTRA] = {"intra", "intra residual"},
};

struct predictor {
  residual_kind kind;
  int block_width;
  int block_height;
  int width;
  int height;
  float *current;
  float *previous;
  arklt_plane prediction;
};

gboolean residual_parse(const char *name, residual_kind *kind, GError **error) {
  for (*kind = RESIDUAL_NONE; *kind <= RESIDUAL_INTRA; ++*kind)
    if (!name || g_str_equal(name, names[*kind][0]))
      return *kind != RESIDUAL_MOTION ||
             av_pixelutils_get_sad_fn(MATCH_BITS, MATCH_BITS, 0, NULL) ||
             fail(error, "--residual motion needs a libavutil that was built with pixelutils");
  return fail(error, "--residual '%s' is none of " RESIDUAL_NAMES, name);
}

const char *residual_name(residual_kind kind) {
  return names[kind][0];
}

const char *residual_unit(residual_kind kind) {
  return names[kind][1];
}

predictor *predictor_new(residual_kind kind, guint block_width, guint block_height) {
  const predictor made = {kind, (int)block_width, .block_height = (int)block_height};
  return kind == RESIDUAL_NONE ? NULL : g_memdup2(&made, sizeof made);
}

static void free_pictures(predictor *self) {
  g_free(self->current);
  g_free(self->previous);
  g_free(self->prediction.data);
}

void predictor_free(predictor *self) {
  if (self)
    free_pictures(self);
  g_free(self);
}

static size_t area_of(const predictor *self) {
  return (size_t)self->width * (size_t)self->height;
}

/* Places outside the picture repeat its edge. */
static size_t index_of(const predictor *self, int x, int y) {
  return (size_t)CLAMP(y, 0, self->height - 1) * (size_t)self->width +
         (size_t)CLAMP(x, 0, self->width - 1);
}

/* libavutil's SAD takes bytes, so blocks are matched on copies of 8 bits, with a margin. */
static guint8 *to_bytes(const predictor *self, const float *picture, float min, float gain) {
  const int rows = self->height + 2 * MARGIN;
  const int columns = self->width + 2 * MARGIN;
  guint8 *bytes = g_malloc_n((gsize)rows, (gsize)columns);
  guint8 *at = bytes;
  for (int y = -MARGIN; y < self->height + MARGIN; y++)
    for (int x = -MARGIN; x < self->width + MARGIN; x++) {
      const float value = (picture[index_of(self, x, y)] - min) * gain;
      *at++ = value >= 0 && value <= G_MAXUINT8 ? (guint8)value : G_MAXUINT8;
    }
  return bytes;
}

/* Tries every vector. Of equal matches, the shortest vector wins. */
static void match_block(const guint8 *block, const guint8 *reference, ptrdiff_t stride,
                        int vector[2]) {
  const av_pixelutils_sad_fn sad = av_pixelutils_get_sad_fn(MATCH_BITS, MATCH_BITS, 0, NULL);
  int best = G_MAXINT;
  for (int dy = -SEARCH_RANGE; dy <= SEARCH_RANGE; dy++)
    for (int dx = -SEARCH_RANGE; dx <= SEARCH_RANGE; dx++) {
      const int cost = sad(block, stride, reference + dy * stride + dx, stride) * 4 * SEARCH_RANGE +
                       abs(dx) + abs(dy);
      if (cost < best) {
        best = cost;
        vector[0] = dx;
        vector[1] = dy;
      }
    }
}

static void predict_motion(const predictor *self, float *prediction) {
  float min = INFINITY;
  float max = -INFINITY;
  for (size_t i = 0; i < area_of(self); i++) {
    min = MIN(min, MIN(self->current[i], self->previous[i]));
    max = MAX(max, MAX(self->current[i], self->previous[i]));
  }
  /* The gain is a power of two, so samples that span at most 8 bits are matched exactly. */
  int bits = 0;
  (void)frexpf(max - min, &bits);
  const float gain = ldexpf(1, 8 - bits);
  guint8 *current = to_bytes(self, self->current, min, gain);
  guint8 *previous = to_bytes(self, self->previous, min, gain);
  const ptrdiff_t stride = self->width + 2 * MARGIN;
  for (int top = 0; top < self->height; top += MATCH_SIZE)
    for (int left = 0; left < self->width; left += MATCH_SIZE) {
      /* A block that the edge cuts is matched on the last whole block of the picture. */
      const ptrdiff_t start = (MARGIN + MAX(0, MIN(top, self->height - MATCH_SIZE))) * stride +
                              MARGIN + MAX(0, MIN(left, self->width - MATCH_SIZE));
      int vector[2] = {0};
      match_block(current + start, previous + start, stride, vector);
      for (int y = top; y < MIN(top + MATCH_SIZE, self->height); y++)
        for (int x = left; x < MIN(left + MATCH_SIZE, self->width); x++)
          prediction[index_of(self, x, y)] =
              self->previous[index_of(self, x + vector[0], y + vector[1])];
    }
  g_free(current);
  g_free(previous);
}

/* A block, cut at the picture's edges, with its neighbours. Both lines start at the corner, so
 * that above[1] is over the first column, and reach on for the steepest direction. */
typedef struct {
  int left;
  int top;
  int width;
  int height;
  float *above;
  float *beside;
  float dc;
} intra_block;

/* As in a decoder that goes row by row, the samples below the block's own rows are not known. A
 * missing line repeats the start of the other, and the first block has the middle of the range. */
static void gather_neighbours(const predictor *self, float middle, intra_block *block) {
  const int x = block->left - 1;
  const int y = block->top - 1;
  const gboolean first = x < 0 && y < 0;
  for (int i = 0; i <= block->width + block->height + 1; i++) {
    const size_t above = y < 0 ? index_of(self, x, 0) : index_of(self, x + i, y);
    const size_t beside =
        x < 0 ? index_of(self, 0, y) : index_of(self, x, y + MIN(i, block->height));
    block->above[i] = first ? middle : self->current[above];
    block->beside[i] = first ? middle : self->current[beside];
  }
  double sum = 0;
  for (int i = 1; i <= MAX(block->width, block->height); i++)
    sum += (i <= block->width ? block->above[i] : 0) + (i <= block->height ? block->beside[i] : 0);
  block->dc = (float)(sum / (block->width + block->height));
}

static float interpolate(const float *line, float place) {
  const int whole = (int)place;
  return line[whole] + (place - (float)whole) * (line[whole + 1] - line[whole]);
}

/* Follows a direction back to the `main` line, or to the `side` line if it meets that first. Both
 * coordinates count from the corner. */
static float project(const float *main, const float *side, float slope, int across, int along) {
  const float place = (float)across + slope * (float)along;
  return place >= 0 ? interpolate(main, place)
                    : interpolate(side, (float)along + (float)across / slope);
}

/* `x` and `y` count from the corner, so the block's first sample is at 1, 1. */
static float predict_sample(const intra_block *block, int mode, int x, int y) {
  if (mode >= FIRST_HORIZONTAL_MODE)
    return project(block->beside, block->above,
                   (float)(mode - FIRST_HORIZONTAL_MODE + 1 - SLOPES) / SLOPES, y, x);
  if (mode >= FIRST_VERTICAL_MODE)
    return project(block->above, block->beside,
                   (float)(mode - FIRST_VERTICAL_MODE - SLOPES) / SLOPES, x, y);
  if (mode == MODE_DC)
    return block->dc;
  const float right = (float)x / (float)block->width;
  const float down = (float)y / (float)block->height;
  return (block->beside[y] + right * (block->above[block->width + 1] - block->beside[y]) +
          block->above[x] + down * (block->beside[block->height + 1] - block->above[x])) /
         2;
}

/* Returns the mode with the least sum of absolute differences. */
static int choose_mode(const predictor *self, const intra_block *block) {
  int best = MODE_DC;
  double least = INFINITY;
  for (int mode = 0; mode < MODE_COUNT; mode++) {
    double sum = 0;
    for (int y = 0; y < block->height && sum < least; y++) {
      const float *row = self->current + index_of(self, block->left, block->top + y);
      for (int x = 0; x < block->width; x++)
        sum += fabsf(row[x] - predict_sample(block, mode, x + 1, y + 1));
    }
    if (sum < least) {
      least = sum;
      best = mode;
    }
  }
  return best;
}

static void predict_intra(const predictor *self, const arklt_plane *picture, float *prediction) {
  const gboolean whole = !media_plane_is_float(picture);
  const float middle = whole ? ldexpf(1, picture->depth - 1) : 0.5F;
  const gsize reach = (gsize)self->block_width + (gsize)self->block_height + 2;
  intra_block block = {.above = g_new0(float, reach), .beside = g_new0(float, reach)};
  for (block.top = 0; block.top < self->height; block.top += self->block_height)
    for (block.left = 0; block.left < self->width; block.left += self->block_width) {
      block.width = MIN(self->block_width, self->width - block.left);
      block.height = MIN(self->block_height, self->height - block.top);
      gather_neighbours(self, middle, &block);
      const int mode = choose_mode(self, &block);
      for (int y = 0; y < block.height; y++)
        for (int x = 0; x < block.width; x++) {
          const float value = predict_sample(&block, mode, x + 1, y + 1);
          prediction[index_of(self, block.left + x, block.top + y)] =
              whole ? floorf(value + 0.5F) : value;
        }
    }
  g_free(block.above);
  g_free(block.beside);
}

const arklt_plane *predictor_next(predictor *self, const arklt_plane *picture) {
  const gboolean follows =
      self->width == (int)picture->width && self->height == (int)picture->height;
  if (!follows) {
    free_pictures(self);
    self->width = (int)picture->width;
    self->height = (int)picture->height;
    self->current = g_new0(float, area_of(self));
    self->previous = g_new0(float, area_of(self));
    self->prediction = media_plane_like(&(arklt_plane){
        .width = picture->width, .height = picture->height, .type = ARKLT_SAMPLE_F32});
  }
  arklt_plane copy = self->prediction;
  copy.data = self->previous;
  self->previous = self->current;
  self->current = copy.data;
  media_plane_convert(picture, NULL, 0, &copy);
  if (self->kind == RESIDUAL_INTRA)
    predict_intra(self, picture, self->prediction.data);
  else if (!follows)
    return NULL;
  else if (self->kind == RESIDUAL_MOTION)
    predict_motion(self, self->prediction.data);
  else
    memcpy(self->prediction.data, self->previous, area_of(self) * sizeof *self->previous);
  return &self->prediction;
}
