/* Puts the rho properties of arklt-inverse, where they are set, in place of a packet's values. */
#pragma once

#include "element.h"

/* Whether gst_arklt_override() will change the packet's bytes, and not only its header's copy. */
gboolean gst_arklt_override_writes(const GstArkltControls *controls, const arklt_packet *packet);

gboolean gst_arklt_override(const GstArkltControls *controls, arklt_packet *packet, guint8 *data,
                            GError **error);
