/* Planes of generated samples for the analysis tests. */
#pragma once

#include "support/random.h"
#include "support/suite.h"

#include <arklt/plane.h>

#define ASSERT_OK(call) ck_assert_int_eq(call, ARKLT_OK)

/* A packed plane of zeros. Free its `data`. */
arklt_plane new_plane(uint32_t width, uint32_t height, arklt_sample_type type);

/* Stores width * height values. */
void fill_plane(const arklt_plane *plane, const double *values);

/* Stores a fresh AR(1) field. */
void fill_field(const arklt_plane *plane, uint64_t *seed, double rho_horizontal,
                double rho_vertical, double mean, double deviation);

void fill_flat(const arklt_plane *plane, double value);

/* A view of a part of a packed plane. */
arklt_plane crop(const arklt_plane *plane, uint32_t x, uint32_t y, uint32_t width, uint32_t height);

/* A coefficient of either precision. */
double value_at(const void *values, arklt_precision precision, size_t index);

/* The zeroth-order entropy of `count` values, in all, by sorting them. */
double entropy_bits(double *values, size_t count);
