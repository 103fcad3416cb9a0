/* The base class of arklt-forward and arklt-encode: raw video or audio through an arklt_encoder.
 *
 * The object lock guards `settings` and `latency`. A subclass's properties write `settings`. */
#pragma once

#include "adapter.h"
#include "base.h"

typedef struct {
  arklt_encoder_config config; /* `palette_size` may exceed the array; the library refuses that */
  gboolean post_messages;
} GstArkltSettings;

typedef struct {
  GstArkltElement element;
  GstArkltSettings settings;
  GstClockTime latency;

  GstArkltSettings active; /* as they were when the last buffer came */
  GstArkltFormat *format;  /* of the sink caps */
  GstArkltFormat *cropped; /* of the picture, while a crop meta gives it another size */
  GstArkltAdapter adapter;
  arklt_encoder *encoder;
  guint32 next_flags; /* for the next header, beside those of its buffer */
  guint8 *scratch;    /* where a coded packet is written, as its size is known only afterwards */
  gsize scratch_size;
} GstArkltEncoder;

typedef struct {
  GstArkltElementClass parent_class;
  /* Optional: called for each finished packet, before it is pushed. */
  void (*report)(GstArkltEncoder *self, const arklt_report *report, const GstBuffer *packet);
} GstArkltEncoderClass;

/* The ID of a property for gst_arklt_field_set(). */
#define GST_ARKLT_SETTING(name) offsetof(GstArkltEncoder, settings.name)

#define GST_TYPE_ARKLT_ENCODER (gst_arklt_encoder_get_type())
#define GST_ARKLT_ENCODER(object)                                                                  \
  G_TYPE_CHECK_INSTANCE_CAST(object, GST_TYPE_ARKLT_ENCODER, GstArkltEncoder)
GType gst_arklt_encoder_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstArkltEncoder, gst_object_unref)

/* settings.c: installs the properties that both subclasses have. */
void gst_arklt_encoder_install_properties(GObjectClass *object);
