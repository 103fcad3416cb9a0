/* Registers the types of the enumerated properties. */
#include "enums.h"

#include <arklt/estimate.h>
#include <arklt/plan.h>

static GType register_once(gsize *type, const gchar *name, const GEnumValue *values) {
  if (g_once_init_enter(type)) {
    const GType made = g_enum_register_static(name, values);
    gst_type_mark_as_plugin_api(made, 0);
    g_once_init_leave(type, made);
  }
  return *type;
}

GType gst_arklt_rho_mode_get_type(void) {
  static gsize type;
  static const GEnumValue values[] = {
      {GST_ARKLT_RHO_MODE_AUTO, "Fixed once a rho property is set or controlled, else stream",
       "auto"},
      {GST_ARKLT_RHO_MODE_FIXED, "The rho properties", "fixed"},
      {GST_ARKLT_RHO_MODE_STREAM, "Estimated over the stream so far", "stream"},
      {GST_ARKLT_RHO_MODE_TRACK, "Estimated over the recent content", "track"},
      {GST_ARKLT_RHO_MODE_BLOCK, "The best of the palette for each block", "block"},
      {0, NULL, NULL},
  };
  return register_once(&type, "GstArkltRhoMode", values);
}

GType gst_arklt_centering_get_type(void) {
  static gsize type;
  static const GEnumValue values[] = {
      {GST_ARKLT_CENTERING_AUTO, "Mean for video, mid for audio", "auto"},
      {GST_ARKLT_CENTERING_MEAN, "The mean of each plane of each packet", "mean"},
      {GST_ARKLT_CENTERING_MID, "The middle of the samples' range (0 when signed)", "mid"},
      {GST_ARKLT_CENTERING_NONE, "Nothing", "none"},
      {0, NULL, NULL},
  };
  return register_once(&type, "GstArkltCentering", values);
}

GType gst_arklt_estimator_get_type(void) {
  static gsize type;
  static const GEnumValue values[] = {
      {ARKLT_CRITERION_CORRELATION, "The correlation between neighbours", "correlation"},
      {ARKLT_CRITERION_RATE, "The rho that should code in the fewest bits", "rate"},
      {0, NULL, NULL},
  };
  return register_once(&type, "GstArkltEstimator", values);
}

static gpointer list_forms(gpointer unused G_GNUC_UNUSED) {
  static const gchar *const blurbs[ARKLT_FORM_COUNT] = {
      [ARKLT_FORM_AUTO] = "The fastest for the block size",
      [ARKLT_FORM_DENSE] = "One matrix product",
      [ARKLT_FORM_FACTORED] = "Butterfly, fast DCT cores and dense corrections",
      [ARKLT_FORM_GIVENS] = "Butterfly, fast DCT cores and plane rotations",
      [ARKLT_FORM_MERGED] = "Butterfly and two half-size products",
      [ARKLT_FORM_SCALED] = "Merged, with a unit entry in each row",
      [ARKLT_FORM_RECURSIVE] = "Two half-size transforms and their corrections",
      [ARKLT_FORM_FAST] = "DCT cores and multipole corrections, O(N log N)",
  };
  static GEnumValue values[ARKLT_FORM_COUNT + 1];
  for (gint form = 0; form < ARKLT_FORM_COUNT; form++)
    values[form] = (GEnumValue){form, blurbs[form], arklt_form_name((arklt_form)form)};
  return values;
}

GType gst_arklt_form_get_type(void) {
  static gsize type;
  static GOnce values = G_ONCE_INIT;
  return register_once(&type, "GstArkltForm", g_once(&values, list_forms, NULL));
}
