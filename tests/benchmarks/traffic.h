/* The machine's limit: loops that move the bytes of a transform, and do no arithmetic. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* All use the widest vectors of the processor, and take a multiple of 64 samples. */
void widen(const uint8_t *restrict bytes, float *restrict floats, size_t count);
void narrow(const float *restrict floats, uint8_t *restrict bytes, size_t count);
void negate(const float *in, float *out, size_t count); /* `in` may be `out` */
