/* The libFuzzer target for the packet reader. fuzz.sh runs it, and replay.c replays its corpus. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Reads `data` as a stream, as it is and with its first CRCs mended, and inverts every plane of
 * every packet that the reader accepts. Aborts if the library breaks a promise. Returns the number
 * of planes inverted. */
size_t fuzz_stream(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
