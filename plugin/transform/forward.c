/* arklt-forward: raw video or audio to packets of coefficients. */
#include "../stream/caps.h"
#include "encoder.h"

#define DEFAULT_TARGET_STEP 8.0

#define GST_TYPE_ARKLT_FORWARD (gst_arklt_forward_get_type())
G_DECLARE_FINAL_TYPE(GstArkltForward, gst_arklt_forward, GST, ARKLT_FORWARD, GstArkltEncoder)

struct _GstArkltForward {
  GstArkltEncoder encoder;
};

G_DEFINE_TYPE(GstArkltForward, gst_arklt_forward, GST_TYPE_ARKLT_ENCODER)
GST_ELEMENT_REGISTER_DEFINE(arklt_forward, "arklt-forward", GST_RANK_MARGINAL,
                            GST_TYPE_ARKLT_FORWARD)

static const GEnumValue rho_modes[] = {
    {ARKLT_RHO_AUTO, "Fixed once a rho property is set or controlled, else stream", "auto"},
    {ARKLT_RHO_FIXED, "The rho properties", "fixed"},
    {ARKLT_RHO_STREAM, "Estimated over the stream so far", "stream"},
    {ARKLT_RHO_TRACK, "Estimated over the recent content", "track"},
    {ARKLT_RHO_BLOCK, "The best of the palette for each block", "block"},
    {0, NULL, NULL},
};

static const GEnumValue offset_modes[] = {
    {ARKLT_OFFSET_AUTO, "Mean for video, mid for audio", "auto"},
    {ARKLT_OFFSET_MEAN, "The mean of each plane of each packet", "mean"},
    {ARKLT_OFFSET_MID, "The middle of the samples' range (0 when signed)", "mid"},
    {ARKLT_OFFSET_NONE, "Nothing", "none"},
    {0, NULL, NULL},
};

static const GEnumValue criteria[] = {
    {ARKLT_CRITERION_CORRELATION, "The correlation between neighbours", "correlation"},
    {ARKLT_CRITERION_RATE, "The rho that should code in the fewest bits", "rate"},
    {0, NULL, NULL},
};

static void install_properties(GObjectClass *object) {
  object->set_property = gst_arklt_field_set;
  object->get_property = gst_arklt_field_get;
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.rho_mode),
      g_param_spec_enum("rho-mode", "Rho mode", "Where rho comes from",
                        gst_arklt_enum_register("GstArkltRhoMode", rho_modes), ARKLT_RHO_AUTO,
                        GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.criterion),
      g_param_spec_enum("estimator", "Estimator", "What the modes stream and track estimate",
                        gst_arklt_enum_register("GstArkltEstimator", criteria),
                        ARKLT_CRITERION_CORRELATION, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.threshold),
      g_param_spec_double("redesign-threshold", "Redesign threshold",
                          "How far an estimate must move before the transform follows it", 0, 2,
                          ARKLT_DEFAULT_THRESHOLD, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.target_step),
      g_param_spec_double(
          "target-step", "Target step",
          "The quantiser step that mode block, and once it is set estimator rate, choose for, in "
          "the "
          "samples' units (until it is set, deeper and floating-point audio counts as 16-bit)",
          1e-12, 1e12, DEFAULT_TARGET_STEP, GST_ARKLT_MUTABLE));
  g_object_class_install_property(
      object, GST_ARKLT_SETTING(config.offset_mode),
      g_param_spec_enum("centering", "Centering", "The offset taken off the samples first",
                        gst_arklt_enum_register("GstArkltCentering", offset_modes),
                        ARKLT_OFFSET_AUTO, GST_ARKLT_MUTABLE));
}

static void gst_arklt_forward_class_init(GstArkltForwardClass *klass) {
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "AR(1) Karhunen-Loeve transform", "Codec/Encoder",
      "Transforms blocks of raw video or audio into packets of coefficients", "The arklt authors");
  gst_arklt_class_add_pads(element, gst_arklt_caps_new_raw(),
                           gst_caps_from_string(GST_ARKLT_FLOAT_CAPS));
}

static void gst_arklt_forward_init(GstArkltForward *self) {
  arklt_encoder_config *config = &self->encoder.settings.config;
  arklt_encoder_defaults(config, sizeof *config);
}
