/* Template over `real`: runs of samples to numbers and back. The loops are plain so that the
 * compiler vectorises each case in which the size and the step are constants. */
#include "kernels/block/block.h"
#include "kernels/vector.h"

#define MACHINE_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define STAGED_WORDS 256

/* The part of a format that the loops are specialised for. */
typedef struct {
  size_t size;
  size_t step;
  bool floating;
  bool swapped;
} shape;

ARKLT_INLINE size_t byte_place(shape s, size_t byte) {
  return 8 * (MACHINE_IS_BIG_ENDIAN != s.swapped ? s.size - 1 - byte : byte);
}

ARKLT_INLINE uint32_t load_word(shape s, const uint8_t *from) {
  uint16_t half;
  uint32_t word = 0;
  if (s.size == sizeof half) {
    memcpy(&half, from, sizeof half);
    return s.swapped ? __builtin_bswap16(half) : half;
  }
  if (s.size == sizeof word) {
    memcpy(&word, from, sizeof word);
    return s.swapped ? __builtin_bswap32(word) : word;
  }
  for (size_t i = 0; i < s.size; i++)
    word |= (uint32_t)from[i] << byte_place(s, i);
  return word;
}

ARKLT_INLINE void store_word(shape s, uint8_t *to, uint32_t word) {
  if (s.size == sizeof(uint16_t)) {
    const uint16_t half = s.swapped ? __builtin_bswap16((uint16_t)word) : (uint16_t)word;
    memcpy(to, &half, sizeof half);
  } else if (s.size == sizeof word) {
    word = s.swapped ? __builtin_bswap32(word) : word;
    memcpy(to, &word, sizeof word);
  } else {
    for (size_t i = 0; i < s.size; i++)
      to[i] = (uint8_t)(word >> byte_place(s, i));
  }
}

typedef union {
  uint32_t bits;
  float value;
} float_word;

typedef union {
  uint64_t bits;
  double value;
} double_word;

ARKLT_INLINE real read_one(shape s, arklt_sample_format f, const uint8_t *from, double offset) {
  if (s.size == sizeof(double)) {
    double_word word;
    memcpy(&word, from, sizeof word);
    word.bits = s.swapped ? __builtin_bswap64(word.bits) : word.bits;
    return (real)(word.value - offset);
  }
  const uint32_t word = load_word(s, from);
  if (s.floating)
    return (float_word){word}.value - (real)offset;
  const uint32_t level = ((word >> f.shift) - (uint32_t)f.min) & f.mask;
  if (s.size > 2)
    return (real)((double)level + f.min - offset);
  return (real)((int32_t)level + f.min) - (real)offset;
}

/* Clamps, with NaN to the minimum, and rounds: adding 1.5 * 2^52, or 1.5 * 2^23 in float,
 * leaves the nearest integer in the low bits. */
#define DEFINE_ROUND(name, type, magic)                                                            \
  ARKLT_INLINE uint32_t name(type value, type min, type max) {                                     \
    value = value > min ? value : min;                                                             \
    value = value < max ? value : max;                                                             \
    return (uint32_t)(type##_word){.value = value + (magic)}.bits;                                 \
  }
DEFINE_ROUND(round_narrow, float, 0x1.8p23F)
DEFINE_ROUND(round_wide, double, 0x1.8p52)

ARKLT_INLINE void write_one(shape s, arklt_sample_format f, real value, double offset,
                            uint8_t *to) {
  const double max = (double)f.mask + f.min;
  if (s.size == sizeof(double)) {
    double_word word = {.value = value + offset};
    word.bits = s.swapped ? __builtin_bswap64(word.bits) : word.bits;
    memcpy(to, &word, sizeof word);
  } else if (s.floating) {
    store_word(s, to, (float_word){.value = (float)(value + (real)offset)}.bits);
  } else if (s.size > 2 || sizeof(real) > sizeof(float)) {
    store_word(s, to, round_wide(value + offset, f.min, max) << f.shift);
  } else {
    const float sum = (float)value + (float)offset;
    store_word(s, to, round_narrow(sum, (float)f.min, (float)max) << f.shift);
  }
}

ARKLT_INLINE void convert_run(shape s, arklt_sample_format format, double offset, size_t count,
                              uint8_t *restrict samples, real *restrict values, bool writing) {
  for (size_t i = 0; i < count; i++)
    if (writing)
      write_one(s, format, values[i], offset, samples + i * s.step);
    else
      values[i] = read_one(s, format, samples + i * s.step, offset);
}

/* Stores that lie apart keep a loop from being vectorised, so the words are rounded first. */
ARKLT_INLINE void write_apart(shape s, arklt_sample_format format, double offset, size_t count,
                              uint8_t *samples, real *values) {
  const shape packed = {sizeof(uint32_t), sizeof(uint32_t), false, false};
  uint32_t words[STAGED_WORDS];
  for (size_t first = 0; first < count; first += STAGED_WORDS) {
    const size_t staged = count - first < STAGED_WORDS ? count - first : STAGED_WORDS;
    convert_run(packed, format, offset, staged, (uint8_t *)words, values + first, true);
    for (size_t i = 0; i < staged; i++)
      store_word(s, samples + (first + i) * s.step, load_word(packed, (const uint8_t *)&words[i]));
  }
}

ARKLT_INLINE void convert(shape s, arklt_runs runs, bool writing) {
  const arklt_sample_format format = *runs.format;
  for (size_t y = 0; y < runs.rows; y++) {
    uint8_t *samples = runs.samples + (ptrdiff_t)y * runs.stride;
    void *values = (uint8_t *)runs.values + y * runs.pitch;
    /* Tall blocks walk more rows at once than processors track. */
    for (size_t at = 0; runs.rows > 1 && at < runs.count * s.step; at += ARKLT_CACHE_LINE)
      prefetch_at(samples, (ptrdiff_t)(runs.count * s.step + at));
    if (writing && !s.floating && s.size > 2 && s.step != sizeof(uint32_t))
      write_apart(s, format, runs.offset, runs.count, samples, values);
    else
      convert_run(s, format, runs.offset, runs.count, samples, values, writing);
  }
}

ARKLT_INLINE void convert_size(size_t size, bool floating, const arklt_runs *runs, bool writing) {
  const arklt_sample_format *format = runs->format;
  if (format->step == size && !format->swapped)
    convert((shape){size, size, floating, false}, *runs, writing);
  else if (format->step == 2 * size && !format->swapped && !writing)
    convert((shape){size, 2 * size, floating, false}, *runs, writing);
  else
    convert((shape){size, format->step, floating, format->swapped}, *runs, writing);
}

ARKLT_INLINE void convert_any(const arklt_runs *runs, bool writing) {
  const arklt_sample_format *format = runs->format;
  if (format->size == 1)
    convert_size(1, false, runs, writing);
  else if (format->size == 2)
    convert_size(2, false, runs, writing);
  else if (format->size == 3 && !format->swapped)
    convert((shape){3, format->step, false, false}, *runs, writing);
  else if (format->size == 3)
    convert((shape){3, format->step, false, true}, *runs, writing);
  else if (!format->floating)
    convert_size(4, false, runs, writing);
  else if (format->size == 4)
    convert_size(4, true, runs, writing);
  else
    convert_size(8, true, runs, writing);
}

static void read_samples(const arklt_runs *runs) {
  convert_any(runs, false);
}

static void write_samples(const arklt_runs *runs) {
  convert_any(runs, true);
}

const arklt_convert_kernels ARKLT_FOR_REAL(arklt_convert) = {read_samples, write_samples};
