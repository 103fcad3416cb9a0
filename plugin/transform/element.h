/* The base of arklt-forward and arklt-inverse: their shared properties, state and statistics.
 *
 * The object lock guards `controls` and `stats`, and nothing is called while it is held. The rest
 * belongs to the streaming thread, which works from a copy of the properties for each packet. */
#pragma once

#include "control.h"
#include "designs.h"
#include "format.h"
#include "pool.h"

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

  GstArkltFormat *format;
  arklt_packet packet; /* the header of the packet in hand */
  GstArkltDesigns designs;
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

/* Adds both pad templates; `raw` is the direction of the pad for samples. */
void gst_arklt_element_class_add_pads(GstElementClass *klass, GstPadDirection raw);

/* Takes over `format`, which may be NULL. */
void gst_arklt_element_set_format(GstArkltElement *self, GstArkltFormat *format);

/* Moves controlled properties to the time `pts`, sets up the workers, and returns the controls. */
GstArkltControls gst_arklt_element_sync(GstArkltElement *self, GstClockTime pts);

/* Brings the designs and the statistics up to date with `packet`. */
gboolean gst_arklt_element_design(GstArkltElement *self, arklt_form form, gboolean *redesigned,
                                  GError **error);

/* Adds the rho values of the last redesign to `structure`. */
void gst_arklt_element_report_rho(GstArkltElement *self, GstStructure *structure);
