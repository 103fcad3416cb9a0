/* The libFuzzer target for the decoder behind the CRCs. tests/packet/fuzz.sh runs it, and replay.c
 * replays its corpus. */
#pragma once

#include <arklt/decoder.h>

#define FUZZ_OPTIONS 44 /* a reserved byte of the prefix, which chooses what the caller sets */

/* Mends the prefix, the sizes and every CRC of the coded packet at the start of `data`, and takes
 * it to levels, to a float packet and to samples. Aborts if the library breaks a promise. Returns
 * the reader's error, or else ARKLT_OK or ARKLT_ERROR_PACKET_SLICE. */
arklt_status fuzz_packet(arklt_decoder *decoder, const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
