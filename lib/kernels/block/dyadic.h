/* The interface between the body in dyadic.c and the loads and stores of its layer. */
#pragma once

#include "kernels/block/block.h"
#include "kernels/vector.h"

#define PANEL ((size_t)2 * FLOAT_LANES)

/* One row of a panel. */
typedef struct {
  vfloat half[2];
} slice;

/* Packed samples in this machine's byte order. */
typedef enum {
  LAYOUT_BYTES, /* unsigned, of 8 bits */
  LAYOUT_WORDS, /* of 16 bits, with any sign and depth */
  LAYOUT_FLOATS,
} layout;

/* A copy of the body has the width and `flat` as constants, and knows whether it takes bytes. */
typedef struct {
  size_t width;
  size_t height;
  bool flat; /* four rows high */
  layout kind;
} shape;

ARKLT_INLINE size_t sample_bytes(shape s) {
  return (size_t)1 << s.kind;
}

/* `there` in the lanes of that parity. */
ARKLT_INLINE vfloat alternate(uint32_t parity, float there, float elsewhere) {
  vfloat v;
  for (uint32_t lane = 0; lane < FLOAT_LANES; lane++)
    v[lane] = lane % 2 == parity ? there : elsewhere;
  return v;
}
