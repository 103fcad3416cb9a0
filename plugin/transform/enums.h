/* The types of the enumerated properties. */
#pragma once

#include <gst/gst.h>

typedef enum {
  GST_ARKLT_RHO_MODE_AUTO = 0,
  GST_ARKLT_RHO_MODE_FIXED = 1,
  GST_ARKLT_RHO_MODE_STREAM = 2,
  GST_ARKLT_RHO_MODE_TRACK = 3,
  GST_ARKLT_RHO_MODE_BLOCK = 4,
} GstArkltRhoMode;

typedef enum {
  GST_ARKLT_CENTERING_AUTO = 0,
  GST_ARKLT_CENTERING_MEAN = 1,
  GST_ARKLT_CENTERING_MID = 2,
  GST_ARKLT_CENTERING_NONE = 3,
} GstArkltCentering;

#define GST_TYPE_ARKLT_RHO_MODE (gst_arklt_rho_mode_get_type())
#define GST_TYPE_ARKLT_CENTERING (gst_arklt_centering_get_type())
#define GST_TYPE_ARKLT_ESTIMATOR (gst_arklt_estimator_get_type()) /* of arklt_criterion */
#define GST_TYPE_ARKLT_FORM (gst_arklt_form_get_type())           /* of arklt_form */

GType gst_arklt_rho_mode_get_type(void);
GType gst_arklt_centering_get_type(void);
GType gst_arklt_estimator_get_type(void);
GType gst_arklt_form_get_type(void);
