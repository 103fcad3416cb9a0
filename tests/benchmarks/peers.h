/* Other libraries' 8x8 DCTs, from the pixels of an 8-bit plane to stored coefficients and back. */
#pragma once

#include "work.h"

typedef enum {
  PEER_JPEG_ISLOW,
  PEER_JPEG_FLOAT,
  PEER_AVDCT,
  PEER_COUNT,
} peer_kind;

typedef struct peer peer;

const char *peer_name(peer_kind kind);

/* Takes `plane` over, and checks that the peer's round trip returns it. NULL if the peer is not
 * installed or does not run on this processor. */
peer *peer_new(peer_kind kind, arklt_plane plane);
void peer_free(peer *p);

void peer_forward(void *p);
void peer_inverse(void *p);
