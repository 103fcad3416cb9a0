/* Runs a packet's designs over its frame, in bands of block rows. */
#pragma once

#include "designs.h"
#include "format.h"

typedef struct {
  GstArkltDesigns *designs;
  const GstArkltFrame *frame;
  const arklt_packet *packet;
  guint8 *data;              /* the packet's bytes */
  arklt_costs *const *costs; /* for the forward transform: of each plane that has a palette */
} GstArkltBands;

arklt_status gst_arklt_bands_forward(const GstArkltBands *bands, GstArkltWorkers *workers);
arklt_status gst_arklt_bands_inverse(const GstArkltBands *bands, GstArkltWorkers *workers);
