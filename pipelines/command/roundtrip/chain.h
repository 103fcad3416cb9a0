/* arklt-forward ! arklt-inverse between two pads of our own, run in the caller's thread. */
#pragma once

#include <gst/gst.h>

/* NAME=VALUE for each element; either list may be NULL. */
typedef struct {
  GStrv forward;
  GStrv inverse;
} chain_properties;

typedef struct chain chain;

gboolean chain_accepts(GstSample *sample);

chain *chain_new(const chain_properties *properties, GError **error);
void chain_free(chain *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(chain, chain_free)

gboolean chain_push(chain *self, GstSample *sample, GError **error);

/* Ends the stream, so that the elements give up what they hold. */
gboolean chain_drain(chain *self, GError **error);

/* The next sample that has come out, or NULL. The caller owns it. */
GstSample *chain_pull(chain *self);

/* The `stats` of arklt-forward, for the caller to free. */
GstStructure *chain_stats(const chain *self);

/* Whether each block chooses its own rho. */
gboolean chain_uses_palette(const chain *self);
