/* The plans and palettes that a packet's header asks for, kept from one packet to the next. */
#pragma once

#include "workers.h"

#include <arklt/packet.h>
#include <arklt/palette.h>

/* What transforms one plane: a plan, or else a palette. */
typedef struct {
  arklt_plan *plan;
  arklt_palette *palette;
} GstArkltDesign;

typedef struct {
  arklt_workspace *plan;
  arklt_palette_workspace *palettes[ARKLT_MAX_PALETTE_SIZE]; /* one for each size of palette */
} GstArkltWorkspaces;

/* All zeros is empty. Planes with the same rho share the design of the first of them. */
typedef struct {
  arklt_plan_config config; /* without rho */
  guint plane_count;
  arklt_packet_plane requests[ARKLT_PACKET_MAX_PLANES];
  GstArkltDesign owned[ARKLT_PACKET_MAX_PLANES];
  GstArkltDesign planes[ARKLT_PACKET_MAX_PLANES];
  GstArkltWorkspaces threads[GST_ARKLT_MAX_THREADS];
} GstArkltDesigns;

/* Brings `planes` up to date with the header, and tells whether any of them has changed. */
gboolean gst_arklt_designs_update(GstArkltDesigns *designs, const arklt_packet *packet,
                                  arklt_form form, gboolean *changed, GError **error);

/* A thread's workspace for a design, made at its first use. NULL without memory. */
arklt_workspace *gst_arklt_designs_plan_workspace(GstArkltDesigns *designs, const arklt_plan *plan,
                                                  guint thread);
arklt_palette_workspace *gst_arklt_designs_palette_workspace(GstArkltDesigns *designs,
                                                             const arklt_palette *palette,
                                                             guint thread);

/* The instruction set in use, after an update. */
const gchar *gst_arklt_designs_kernel(const GstArkltDesigns *designs);

void gst_arklt_designs_clear(GstArkltDesigns *designs);
