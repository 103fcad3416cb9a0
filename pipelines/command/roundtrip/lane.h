/* A lane sends one stream of a file through the elements, and reports how it came back. */
#pragma once

#include "chain.h"
#include "media/frame.h"

/* The plane of a lane that takes its frames whole. */
#define LANE_ALL_PLANES G_MAXUINT

typedef struct lane lane;

/* A layout that the elements do not take goes through as one gray stream for each `plane`. */
lane *lane_new(const media_frame *first, guint plane, const chain_properties *properties,
               GError **error);
void lane_free(lane *self);

/* Sorts an array of lanes into the order of the file. */
gint lane_order(gconstpointer first, gconstpointer second);

gboolean lane_takes(const lane *self, const media_frame *frame, guint plane);
gboolean lane_push(lane *self, const media_frame *frame, GError **error);
gboolean lane_drain(lane *self, GError **error);

/* Prints the stream, its rho and the outcome. TRUE if it came back as it went in. */
gboolean lane_report(const lane *self);
