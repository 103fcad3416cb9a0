/* The base class of the encoders and arklt-inverse: their shared properties and statistics.
 *
 * The object lock guards `controls` and `stats`, and nothing is called while it is held. The rest
 * belongs to the streaming thread, which works from a copy of the properties for each packet. */
#pragma once

#include "../stream/element.h"
#include "../stream/format.h"
#include "../stream/packet.h"
#include "../stream/pool.h"
#include "../stream/workers.h"

#include <arklt/decoder.h>

#define GST_CAT_DEFAULT gst_arklt_debug

typedef struct {
  gdouble rho[2]; /* by arklt_direction */
  gboolean rho_set[2];
  arklt_form form;
  guint threads;
} GstArkltControls;

typedef struct {
  guint64 packets;
  guint64 redesigns;
  const gchar *kernel;
  guint plane_count;
  gdouble rho[2][ARKLT_PACKET_MAX_PLANES];
  guint palette_size;
  gdouble palette[ARKLT_PACKET_MAX_PALETTE];
} GstArkltStats;

typedef struct {
  GstBaseTransform parent;
  GstArkltControls controls;
  GstArkltStats stats;

  GstArkltFrame frame; /* the samples of the current packet */
  GstArkltWorkers workers;
  GstArkltPool pool; /* for output */
} GstArkltElement;

typedef struct {
  GstBaseTransformClass parent_class;
} GstArkltElementClass;

#define GST_TYPE_ARKLT_ELEMENT (gst_arklt_element_get_type())
#define GST_ARKLT_ELEMENT(object)                                                                  \
  G_TYPE_CHECK_INSTANCE_CAST(object, GST_TYPE_ARKLT_ELEMENT, GstArkltElement)
GType gst_arklt_element_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstArkltElement, gst_object_unref)

/* Moves controlled properties to the time `pts`, sets up the workers, and returns the controls. */
GstArkltControls gst_arklt_element_sync(GstArkltElement *self, GstClockTime pts);

/* Adds a finished packet to the statistics. */
void gst_arklt_element_count(GstArkltElement *self, const arklt_report *report);

/* Adds the rho values of the last redesign to `structure`. */
void gst_arklt_element_add_rho(GstArkltElement *self, GstStructure *structure);
