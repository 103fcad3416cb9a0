/* arklt-quantize: quantises coefficients in place and estimates their rate.
 *
 * The object lock guards `settings`; all else belongs to the streaming thread. */
#include "../stream/caps.h"
#include "../stream/element.h"
#include "../stream/packet.h"

#include <gst/video/video.h>

GST_DEBUG_CATEGORY_STATIC(quantize_debug);
#define GST_CAT_DEFAULT quantize_debug

#define DEFAULT_STEP 8.0

typedef struct {
  arklt_quantization quantization;
  gboolean post_messages;
} Settings;

G_DECLARE_FINAL_TYPE(GstArkltQuantize, gst_arklt_quantize, GST, ARKLT_QUANTIZE, GstBaseTransform)

struct _GstArkltQuantize {
  GstBaseTransform parent;
  Settings settings;
  GstArkltMapping mapping;
  guint32 block_width; /* of the quantisers */
  guint32 block_height;
  arklt_quantizer *quantizers[GST_VIDEO_MAX_COMPONENTS];
  arklt_rate rates[ARKLT_PACKET_MAX_PLANES];
};

G_DEFINE_TYPE(GstArkltQuantize, gst_arklt_quantize, GST_TYPE_BASE_TRANSFORM)
GST_ELEMENT_REGISTER_DEFINE(arklt_quantize, "arklt-quantize", GST_RANK_NONE,
                            gst_arklt_quantize_get_type())

static void free_quantizers(GstArkltQuantize *self) {
  for (gsize i = 0; i < G_N_ELEMENTS(self->quantizers); i++)
    g_clear_pointer(&self->quantizers[i], arklt_quantizer_destroy);
}

/* Each video component has a quantiser of its own; many channels share them, to bound memory. */
static arklt_status quantize_plane(GstArkltQuantize *self, const Settings *settings, guint index) {
  const arklt_packet_plane *plane = &self->mapping.packet.planes[index];
  arklt_quantizer **quantizer = &self->quantizers[index % G_N_ELEMENTS(self->quantizers)];
  const arklt_status status =
      *quantizer ? ARKLT_OK
                 : arklt_quantizer_create(self->block_width, self->block_height, quantizer);
  if (status != ARKLT_OK)
    return status;
  const arklt_coding coding = gst_arklt_mapping_coding(&self->mapping, index);
  guint8 *coefficients = self->mapping.bytes.data + plane->position;
  return arklt_quantize(*quantizer, &settings->quantization, &coding, coefficients, coefficients,
                        plane->grid.size, settings->post_messages ? &self->rates[index] : NULL);
}

static arklt_status quantize_packet(GstArkltQuantize *self, const Settings *settings) {
  const arklt_packet *packet = &self->mapping.packet;
  if (packet->block_width != self->block_width || packet->block_height != self->block_height) {
    GST_DEBUG_OBJECT(self, "blocks are now %ux%u", packet->block_width, packet->block_height);
    free_quantizers(self);
  }
  self->block_width = packet->block_width;
  self->block_height = packet->block_height;
  arklt_status status = ARKLT_OK;
  for (guint i = 0; status == ARKLT_OK && i < packet->plane_count; i++)
    status = quantize_plane(self, settings, i);
  return status;
}

static void add_rates(const GstArkltQuantize *self, GstStructure *message) {
  const arklt_packet *packet = &self->mapping.packet;
  gdouble bits[ARKLT_PACKET_MAX_PLANES];
  gdouble bits_per_sample[ARKLT_PACKET_MAX_PLANES];
  gdouble psnr[ARKLT_PACKET_MAX_PLANES];
  for (guint i = 0; i < packet->plane_count; i++) {
    const arklt_packet_plane *plane = &packet->planes[i];
    bits[i] = self->rates[i].bits;
    bits_per_sample[i] =
        bits[i] / (packet->length ? packet->length : (gdouble)plane->width * plane->height);
    psnr[i] =
        arklt_psnr(self->rates[i].mean_squared_error, gst_arklt_mapping_span(&self->mapping, i));
  }
  gst_arklt_message_set_array(message, "bits", bits, packet->plane_count);
  gst_arklt_message_set_array(message, "bits-per-sample", bits_per_sample, packet->plane_count);
  gst_arklt_message_set_array(message, "psnr", psnr, packet->plane_count);
}

static void post_rate(GstArkltQuantize *self, const Settings *settings, const GstBuffer *buffer) {
  GstStructure *message = gst_arklt_message_new("arklt-rate", &self->parent.segment, buffer);
  gst_structure_set(message, "step", G_TYPE_DOUBLE, settings->quantization.step, NULL);
  add_rates(self, message);
  GST_LOG_OBJECT(self, "%" GST_PTR_FORMAT, (gpointer)message);
  gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), message));
}

static Settings settings_at(GstArkltQuantize *self, GstClockTime timestamp) {
  gst_arklt_control_sync(&self->parent, timestamp);
  GST_OBJECT_LOCK(self);
  const Settings settings = self->settings;
  GST_OBJECT_UNLOCK(self);
  return settings;
}

static GstFlowReturn transform_ip(GstBaseTransform *transform, GstBuffer *buffer) {
  GstArkltQuantize *self = GST_ARKLT_QUANTIZE(transform);
  g_autoptr(GError) error = NULL;
  if (gst_buffer_get_size(buffer) == 0)
    return GST_FLOW_OK;
  if (!gst_arklt_mapping_open(&self->mapping, buffer, GST_MAP_READWRITE, &error))
    return GST_ARKLT_FAIL(self, error);
  gst_arklt_stamp_buffer(buffer, &self->mapping.packet);
  const Settings settings = settings_at(self, GST_BUFFER_PTS(buffer));
  const gboolean done = gst_arklt_succeeded(quantize_packet(self, &settings), NULL, &error);
  if (done && settings.post_messages)
    post_rate(self, &settings, buffer);
  gst_arklt_mapping_close(&self->mapping);
  return done ? GST_FLOW_OK : GST_ARKLT_FAIL(self, error);
}

static gboolean stop(GstBaseTransform *transform) {
  free_quantizers(GST_ARKLT_QUANTIZE(transform));
  return TRUE;
}

static void install_properties(GObjectClass *object) {
  object->set_property = gst_arklt_field_set;
  object->get_property = gst_arklt_field_get;
  g_object_class_install_property(
      object, offsetof(GstArkltQuantize, settings.quantization.step),
      g_param_spec_double("step", "Step", "In the units of the samples; 0 leaves values alone", 0,
                          G_MAXDOUBLE, DEFAULT_STEP, GST_ARKLT_CONTROLLABLE));
  g_object_class_install_property(
      object, offsetof(GstArkltQuantize, settings.quantization.rounding),
      g_param_spec_double("rounding", "Rounding",
                          "The part of a step added before rounding down; 0.5 is to the nearest", 0,
                          1, ARKLT_DEFAULT_ROUNDING, GST_ARKLT_CONTROLLABLE));
  g_object_class_install_property(
      object, offsetof(GstArkltQuantize, settings.quantization.keep),
      g_param_spec_uint("keep", "Keep",
                        "The modes of highest model variance that each block keeps; 0 is all", 0,
                        ARKLT_MAX_BLOCK_SAMPLES, 0, GST_ARKLT_CONTROLLABLE));
  g_object_class_install_property(
      object, offsetof(GstArkltQuantize, settings.post_messages),
      g_param_spec_boolean("post-messages", "Post messages",
                           "Estimate the rate of each packet and post it as arklt-rate", TRUE,
                           GST_ARKLT_MUTABLE));
}

static void gst_arklt_quantize_init(GstArkltQuantize *self) {
  self->settings = (Settings){{DEFAULT_STEP, ARKLT_DEFAULT_ROUNDING, 0}, TRUE};
  gst_base_transform_set_gap_aware(&self->parent, TRUE);
}

static void gst_arklt_quantize_class_init(GstArkltQuantizeClass *klass) {
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  GST_DEBUG_CATEGORY_INIT(quantize_debug, "arklt-quantize", 0, "AR(1) KLT quantiser");
  install_properties(G_OBJECT_CLASS(klass));
  gst_element_class_set_static_metadata(
      element, "AR(1) KLT quantiser", "Filter/Effect",
      "Quantises packets of coefficients, and estimates their rate", "The arklt authors");
  gst_arklt_class_add_pads(element, gst_caps_from_string(GST_ARKLT_FLOAT_CAPS),
                           gst_caps_from_string(GST_ARKLT_FLOAT_CAPS));
  transform->stop = stop;
  transform->transform_ip = transform_ip;
}
