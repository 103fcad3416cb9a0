/* Coefficient rows for the layers whose vectors hold a single block. */
#pragma once

/* Where the rows of the two branches lie within a pair of rows. */
typedef struct {
  ptrdiff_t at[2];
} mode_access;

static mode_access mode_access_for(uint32_t sum_parity) {
  return (mode_access){{sum_parity ? 8 : 0, sum_parity ? 0 : 8}};
}

ARKLT_INLINE void store_modes(const mode_access *a, step s, ptrdiff_t pair, const row modes[2]) {
  row_store(s.coefficients + a->at[0] + 16 * pair, modes[0]);
  row_store(s.coefficients + a->at[1] + 16 * pair, modes[1]);
}

ARKLT_INLINE void load_modes(const mode_access *a, step s, ptrdiff_t pair, row modes[2]) {
  modes[0] = row_of(s.coefficients + a->at[0] + 16 * pair);
  modes[1] = row_of(s.coefficients + a->at[1] + 16 * pair);
}
