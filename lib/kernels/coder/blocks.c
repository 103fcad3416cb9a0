/* A group of 8x8 blocks from samples to coefficients, and from levels to samples. */
#include "kernels/coder/passes.h"

#define BYTE_OFFSET 128
#define WORTH_A_LEVEL 0.75F /* in steps */

#ifndef WITH_NEON /* whose layer transposes as it loads and stores */
#define EVEN_LANE(i) (2 * (i))
#define ODD_LANE(i) (2 * (i) + 1)
#define LOW_PAIR(i) ((i) / 2 + (i) % 2 * FLOAT_LANES)
#define HIGH_PAIR(i) (LOW_PAIR(i) + FLOAT_LANES / 2)
#define SHUFFLED(a, b, order) __builtin_shufflevector(a, b, LANE_LIST(order))

/* Splits `count` vectors that hold runs of `count` values into one vector for each place. */
ARKLT_INLINE void deinterleave(vint *v, size_t count) {
  ARKLT_UNROLL
  for (size_t round = 1; round < count; round *= 2) {
    vint next[SIDE];
    ARKLT_UNROLL
    for (size_t i = 0; i < count / 2; i++) {
      next[i] = SHUFFLED(v[2 * i], v[2 * i + 1], EVEN_LANE);
      next[i + count / 2] = SHUFFLED(v[2 * i], v[2 * i + 1], ODD_LANE);
    }
    ARKLT_UNROLL
    for (size_t i = 0; i < count; i++)
      v[i] = next[i];
  }
}

ARKLT_INLINE void interleave(vint *v, size_t count) {
  ARKLT_UNROLL
  for (size_t round = 1; round < count; round *= 2) {
    vint next[SIDE];
    ARKLT_UNROLL
    for (size_t i = 0; i < count / 2; i++) {
      next[2 * i] = SHUFFLED(v[i], v[i + count / 2], LOW_PAIR);
      next[2 * i + 1] = SHUFFLED(v[i], v[i + count / 2], HIGH_PAIR);
    }
    ARKLT_UNROLL
    for (size_t i = 0; i < count; i++)
      v[i] = next[i];
  }
}

/* x[i] holds sample i of a row of each block. */
ARKLT_INLINE void load_places(const uint8_t *from, bool bytes, vfloat x[SIDE]) {
  const size_t count = bytes ? 2 : SIDE;
  vint v[SIDE];
  ARKLT_UNROLL
  for (size_t i = 0; i < count; i++)
    v[i] = load_int(from + i * VECTOR_BYTES);
  deinterleave(v, count);
  ARKLT_UNROLL
  for (size_t i = 0; i < SIDE; i++)
    x[i] = bytes ? to_float((vint)((vword)v[i / 4] >> i % 4 * 8 & UINT8_MAX)) : (vfloat)v[i];
}

ARKLT_INLINE void store_places(uint8_t *to, bool bytes, const vfloat x[SIDE]) {
  const size_t count = bytes ? 2 : SIDE;
  vint v[SIDE];
  ARKLT_UNROLL
  for (size_t i = 0; i < SIDE; i++)
    v[i] = bytes ? round_to_int(x[i]) : (vint)x[i];
  if (bytes) {
    v[0] = pack_bytes(v);
    v[1] = pack_bytes(v + 4);
  }
  interleave(v, count);
  ARKLT_UNROLL
  for (size_t i = 0; i < count; i++)
    store_int(to + i * VECTOR_BYTES, v[i]);
}
#endif

ARKLT_INLINE uint8_t *row_at(const arklt_group_samples *s, size_t part, size_t y, bool bytes) {
  return (uint8_t *)s->samples + (ptrdiff_t)y * s->stride +
         part * (bytes ? 2 : SIDE) * VECTOR_BYTES;
}

/* Loads a row of each block, with the horizontal butterfly applied. */
ARKLT_INLINE void load_row(const uint8_t *from, bool bytes, vfloat row[SIDE]) {
  vfloat x[SIDE];
  load_places(from, bytes, x);
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++) {
    row[i] = x[i] + x[7 - i];
    row[4 + i] = x[i] - x[7 - i];
  }
}

ARKLT_INLINE void fold_as(const arklt_group_samples *given, bool bytes, arklt_group *folded) {
  const arklt_group_samples s = *given;
  const float offset = bytes ? 4 * BYTE_OFFSET * s.scale : 0;
  for (size_t part = 0; part < PARTS; part++)
    for (size_t y = 0; y < 4; y++) {
      vfloat top[SIDE];
      vfloat bottom[SIDE];
      load_row(row_at(&s, part, y, bytes), bytes, top);
      load_row(row_at(&s, part, 7 - y, bytes), bytes, bottom);
      ARKLT_UNROLL
      for (size_t x = 0; x < SIDE; x++) {
        const vfloat sum = (top[x] + bottom[x]) * s.scale;
        store_float(folded->at[y * SIDE + x] + part * FLOAT_LANES, x < 4 ? sum - offset : sum);
        store_float(folded->at[(4 + y) * SIDE + x] + part * FLOAT_LANES,
                    (top[x] - bottom[x]) * s.scale);
      }
    }
}

/* Asks for the same group of the next row of blocks, which a whole row's work leaves time for. */
ARKLT_INLINE void prefetch_below(const arklt_group_samples *s) {
  ARKLT_UNROLL
  for (ptrdiff_t i = 0; i < 16; i++)
    prefetch_at(s->samples, (8 + i / 2) * s->stride + i % 2 * ARKLT_CACHE_LINE);
}

static void fold(const arklt_group_samples *samples, arklt_group *folded) {
  prefetch_below(samples);
  if (samples->bytes)
    fold_as(samples, true, folded);
  else
    fold_as(samples, false, folded);
}

static void forward(const arklt_lane_bases *bases, const uint8_t *choices,
                    const arklt_group *folded, arklt_group *coefficients) {
  arklt_group half;
  basis b[2];
  for (size_t lane = 0; lane < ARKLT_GROUP; lane += FLOAT_LANES) {
    pick_bases(bases, choices, lane, b);
    vertical_pass(&b[1], &folded->at[0][lane], half.at[0]);
    horizontal_pass(&b[0], half.at[0], &coefficients->at[0][lane]);
    take_level(&b[0], &b[1], &coefficients->at[0][lane]);
  }
}

static uint32_t extent(const arklt_group *coefficients) {
  uint32_t reached = 1;
  ARKLT_UNROLL
  for (size_t diagonal = 1; diagonal <= ARKLT_LAST_DIAGONAL; diagonal++) {
    vfloat max = {0};
    const size_t first = diagonal < SIDE ? 0 : diagonal - 7;
    ARKLT_UNROLL
    for (size_t v = first; v + first <= diagonal; v++) {
      ARKLT_UNROLL
      for (size_t lane = 0; lane < ARKLT_GROUP; lane += FLOAT_LANES)
        max = max_float(max, abs_float(load_float(coefficients->at[7 * v + diagonal] + lane)));
    }
    reached |= (uint32_t)any(max >= WORTH_A_LEVEL) << diagonal;
  }
  return 31 - (uint32_t)__builtin_clz(reached);
}

/* Takes the first `count` modes of a line back to its eight values. */
ARKLT_INLINE void inverse_line(const basis *b, const vfloat *modes, size_t count,
                               vfloat out[SIDE]) {
  ARKLT_UNROLL
  for (size_t i = 0; i < 4; i++) {
    vfloat sums[2] = {b->at[i] * modes[0], b->at[4 + i] * modes[1]};
    ARKLT_UNROLL
    for (size_t mode = 2; mode < count; mode++)
      sums[mode % 2] += b->at[4 * mode + i] * modes[mode];
    out[i] = sums[0] + sums[1];
    out[7 - i] = sums[0] - sums[1];
  }
}

/* Only the first `count` modes of each direction are above 0. The first mode is taken as 0, and the
 * block's level is added to the samples. */
ARKLT_INLINE void inverse_part(const basis b[2], const int16_t *levels, size_t pitch,
                               const arklt_group_samples *s, size_t part, size_t count,
                               bool bytes) {
  vfloat half[SIDE][SIDE]; /* [h][y] */
#pragma GCC unroll 1
  for (size_t h = 0; h < count; h++) {
    vfloat modes[SIDE];
    ARKLT_UNROLL
    for (size_t v = 0; v < count; v++)
      modes[v] = to_float(widen_signed(levels + (v * SIDE + h) * pitch));
    modes[0] *= (float)(h > 0);
    inverse_line(&b[1], modes, count, half[h]);
  }
  const vfloat level =
      to_float(widen_signed(levels)) * (s->scale / SIDE) + (bytes ? (float)BYTE_OFFSET : 0.F);
#pragma GCC unroll 1
  for (size_t y = 0; y < SIDE; y++) {
    vfloat modes[SIDE];
    vfloat row[SIDE];
    ARKLT_UNROLL
    for (size_t h = 0; h < count; h++)
      modes[h] = half[h][y];
    inverse_line(&b[0], modes, count, row);
    ARKLT_UNROLL
    for (size_t x = 0; x < SIDE; x++)
      row[x] = row[x] * s->scale + level;
    store_places(row_at(s, part, y, bytes), bytes, row);
  }
}

static void inverse(const arklt_lane_bases *bases, const uint8_t *choices,
                    const arklt_lane_row *row, size_t group, const arklt_group_samples *samples) {
  const arklt_group_samples s = *samples;
  prefetch_below(&s);
  const size_t reach = row->extents[group];
  basis b[2];
  for (size_t part = 0; part < PARTS; part++) {
    const size_t lane = part * FLOAT_LANES;
    pick_bases(bases, choices, lane, b);
    const int16_t *levels = row->levels + group * ARKLT_GROUP + lane;
    if (!s.bytes)
      inverse_part(b, levels, row->pitch, &s, part, SIDE, false);
    else if (reach < 4)
      inverse_part(b, levels, row->pitch, &s, part, 4, true);
    else
      inverse_part(b, levels, row->pitch, &s, part, SIDE, true);
  }
}

static void rotate(const float *matrix, float *const *planes, size_t count) {
  float m[9];
  memcpy(m, matrix, sizeof m);
  float *const at[] = {planes[0], planes[1], planes[2]};
  for (size_t i = 0; i < count; i += FLOAT_LANES) {
    const vfloat in[] = {load_float(at[0] + i), load_float(at[1] + i), load_float(at[2] + i)};
    ARKLT_UNROLL
    for (size_t to = 0; to < 3; to++)
      store_float(at[to] + i, in[0] * m[3 * to] + in[1] * m[3 * to + 1] + in[2] * m[3 * to + 2]);
  }
}

const struct arklt_lane_block_kernels ARKLT_FOR_SET(arklt_lane_block) = {fold, forward, extent,
                                                                         inverse, rotate};
