/* arklt-encode: raw video or audio to coded packets. */
#include "../stream/caps.h"
#include "encoder.h"

#define DEFAULT_STEP 8.0

#define GST_TYPE_ARKLT_ENCODE (gst_arklt_encode_get_type())
G_DECLARE_FINAL_TYPE(GstArkltEncode, gst_arklt_encode, GST, ARKLT_ENCODE, GstArkltEncoder)

struct _GstArkltEncode {
  GstArkltEncoder encoder;
  guint missed_bitrate; /* the one that the latest warning was about, or 0 */
};

G_DEFINE_TYPE(GstArkltEncode, gst_arklt_encode, GST_TYPE_ARKLT_ENCODER)
GST_ELEMENT_REGISTER_DEFINE(arklt_encode, "arklt-encode", GST_RANK_PRIMARY, GST_TYPE_ARKLT_ENCODE)

/* `bits` and `bits-per-sample` are arrays, as in the message of arklt-quantize. */
static void post_rate(GstArkltEncoder *encoder, const arklt_report *report,
                      const GstBuffer *packet) {
  const arklt_packet *header = &report->header;
  const gdouble bits = 8.0 * (gdouble)header->size;
  gdouble samples = 0;
  for (guint i = 0; i < header->plane_count; i++)
    samples += header->length ? header->length
                              : (gdouble)header->planes[i].width * header->planes[i].height;
  GstStructure *message =
      gst_arklt_message_new("arklt-rate", &encoder->element.parent.segment, packet);
  gst_structure_set(message, "bytes", G_TYPE_UINT64, (guint64)header->size, "step", G_TYPE_DOUBLE,
                    report->step, NULL);
  gst_arklt_message_set_array(message, "bits", &bits, 1);
  gst_arklt_message_set_array(message, "bits-per-sample", &(gdouble){bits / samples}, 1);
  gst_element_post_message(GST_ELEMENT(encoder),
                           gst_message_new_element(GST_OBJECT(encoder), message));
}

/* Another warning comes only after another bitrate has been set and met. */
static void check_bitrate(GstArkltEncode *self, const arklt_report *report) {
  const guint bitrate = self->encoder.active.config.bitrate;
  if (!report->bitrate_missed && bitrate != self->missed_bitrate)
    self->missed_bitrate = 0;
  if (!report->bitrate_missed || self->missed_bitrate)
    return;
  self->missed_bitrate = bitrate;
  GST_ELEMENT_WARNING(self, STREAM, ENCODE,
                      ("bitrate %u kbit/s cannot be reached: the step is at its limit of %g, where "
                       "a packet takes %zu bytes",
                       bitrate, report->step, report->header.size),
                      (NULL));
}

static void report_packet(GstArkltEncoder *encoder, const arklt_report *report,
                          const GstBuffer *packet) {
  GST_LOG_OBJECT(encoder, "coded %zu bytes in %u slices at step %g", report->header.size,
                 report->slice_count, report->step);
  check_bitrate(GST_ARKLT_ENCODE(encoder), report);
  if (encoder->active.post_messages)
    post_rate(encoder, report, packet);
}

static gboolean start(GstBaseTransform *transform) {
  GST_ARKLT_ENCODE(transform)->missed_bitrate = 0;
  return GST_BASE_TRANSFORM_CLASS(gst_arklt_encode_parent_class)->start(transform);
}

static void install_properties(GObjectClass *object) {
  static const GEnumValue efforts[] = {
      {ARKLT_EFFORT_FAST, "One rho pair for each plane", "fast"},
      {ARKLT_EFFORT_NORMAL, "A rho pair for each block, by a cheap rule", "normal"},
      {ARKLT_EFFORT_BEST, "Rho pairs and levels chosen by rate and distortion", "best"},
      {0, NULL, NULL},
  };
  object->set_property = gst_arklt_field_set;
  object->get_property = gst_arklt_field_get;
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.step),
      g_param_spec_double("step", "Step",
                          "The quantiser step in the samples' units (until it is set, 1/32 of "
                          "their range, which is 8 at 8 bits)",
                          1e-12, 1e12, DEFAULT_STEP, GST_ARKLT_CONTROLLABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.bitrate),
      g_param_spec_uint("bitrate", "Bitrate", "In kbit/s; unless it is 0, it chooses the step", 0,
                        G_MAXUINT, 0, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.effort),
      g_param_spec_enum("effort", "Effort", "How much time to spend on a smaller packet",
                        gst_arklt_enum_register("GstArkltEffort", efforts), ARKLT_EFFORT_NORMAL,
                        GST_ARKLT_MUTABLE));
}

static void gst_arklt_encode_class_init(GstArkltEncodeClass *klass) {
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "AR(1) KLT encoder", "Codec/Encoder",
                                        "Compresses raw video or audio into coded packets",
                                        "The arklt authors");
  gst_arklt_class_add_pads(element, gst_arklt_caps_new_raw(),
                           gst_caps_from_string(GST_ARKLT_CODED_CAPS));
  GST_BASE_TRANSFORM_CLASS(klass)->start = start;
  klass->parent_class.report = report_packet;
}

static void gst_arklt_encode_init(GstArkltEncode *self) {
  arklt_encoder_config *config = &self->encoder.settings.config;
  arklt_encoder_coded_defaults(config, sizeof *config);
}
