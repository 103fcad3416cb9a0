/* The plans and palettes that a packet's header asks for, kept from one packet to the next. */
#include "designs.h"

#include "failure.h"

#include <string.h>

G_STATIC_ASSERT(ARKLT_PACKET_MAX_PALETTE == ARKLT_MAX_PALETTE_SIZE);

static gboolean same_values(const gdouble *a, const gdouble *b, guint count) {
  for (guint i = 0; i < count; i++)
    if (a[i] != b[i])
      return FALSE;
  return TRUE;
}

static gboolean same_request(const arklt_packet_plane *a, const arklt_packet_plane *b) {
  if (a->palette_size || b->palette_size)
    return a->palette_size == b->palette_size &&
           same_values(a->palette, b->palette, a->palette_size);
  return a->rho_horizontal == b->rho_horizontal && a->rho_vertical == b->rho_vertical;
}

static arklt_status design_plan(arklt_plan_config config, const arklt_packet_plane *request,
                                arklt_plan **plan) {
  if (*plan)
    return arklt_plan_set_rho(*plan, request->rho_horizontal, request->rho_vertical);
  config.rho_horizontal = request->rho_horizontal;
  config.rho_vertical = request->rho_vertical;
  return arklt_plan_create(&config, plan);
}

static arklt_status design_palette(const arklt_plan_config *shape,
                                   const arklt_packet_plane *request, arklt_palette **palette) {
  const arklt_palette_config *old = *palette ? arklt_palette_get_config(*palette) : NULL;
  if (old && old->size == request->palette_size &&
      same_values(old->rho, request->palette, old->size))
    return ARKLT_OK;
  arklt_palette_config config = {.block_width = shape->block_width,
                                 .block_height = shape->block_height,
                                 .size = request->palette_size,
                                 .form = shape->form,
                                 .precision = shape->precision};
  memcpy(config.rho, request->palette, config.size * sizeof *config.rho);
  g_clear_pointer(palette, arklt_palette_destroy);
  return arklt_palette_create(&config, palette);
}

static arklt_status design_plane(GstArkltDesigns *designs, guint index) {
  const arklt_packet_plane *request = &designs->requests[index];
  for (guint i = 0; i < index; i++) {
    if (same_request(&designs->requests[i], request)) {
      designs->planes[index] = designs->planes[i];
      return ARKLT_OK;
    }
  }
  GstArkltDesign *owned = &designs->owned[index];
  const arklt_status status = request->palette_size
                                  ? design_palette(&designs->config, request, &owned->palette)
                                  : design_plan(designs->config, request, &owned->plan);
  designs->planes[index] = request->palette_size ? (GstArkltDesign){.palette = owned->palette}
                                                 : (GstArkltDesign){.plan = owned->plan};
  return status;
}

gboolean gst_arklt_designs_update(GstArkltDesigns *designs, const arklt_packet *packet,
                                  arklt_form form, gboolean *changed, GError **error) {
  const arklt_plan_config *config = &designs->config;
  *changed = config->block_width != packet->block_width ||
             config->block_height != packet->block_height || config->form != form ||
             config->precision != packet->precision || designs->plane_count != packet->plane_count;
  if (*changed) {
    gst_arklt_designs_clear(designs);
    designs->config = (arklt_plan_config){.block_width = packet->block_width,
                                          .block_height = packet->block_height,
                                          .form = form,
                                          .precision = packet->precision};
    designs->plane_count = packet->plane_count;
  }
  for (guint i = 0; i < packet->plane_count && !*changed; i++)
    *changed = !same_request(&designs->requests[i], &packet->planes[i]);
  for (guint i = 0; i < packet->plane_count && *changed; i++) {
    designs->requests[i] = packet->planes[i];
    const arklt_status status = design_plane(designs, i);
    if (status != ARKLT_OK) {
      gst_arklt_designs_clear(designs);
      return gst_arklt_bad_settings(error, "form %s cannot run on %ux%u blocks: %s",
                                    arklt_form_name(form), packet->block_width,
                                    packet->block_height, arklt_strerror(status));
    }
  }
  return TRUE;
}

arklt_workspace *gst_arklt_designs_plan_workspace(GstArkltDesigns *designs, const arklt_plan *plan,
                                                  guint thread) {
  arklt_workspace **workspace = &designs->threads[thread].plan;
  return *workspace || arklt_workspace_create(plan, workspace) == ARKLT_OK ? *workspace : NULL;
}

arklt_palette_workspace *gst_arklt_designs_palette_workspace(GstArkltDesigns *designs,
                                                             const arklt_palette *palette,
                                                             guint thread) {
  const guint size = arklt_palette_get_config(palette)->size;
  arklt_palette_workspace **workspace = &designs->threads[thread].palettes[size - 1];
  return *workspace || arklt_palette_workspace_create(palette, workspace) == ARKLT_OK ? *workspace
                                                                                      : NULL;
}

const gchar *gst_arklt_designs_kernel(const GstArkltDesigns *designs) {
  const GstArkltDesign *first = &designs->planes[0];
  return first->plan ? arklt_plan_kernel(first->plan) : arklt_palette_kernel(first->palette);
}

void gst_arklt_designs_clear(GstArkltDesigns *designs) {
  for (guint i = 0; i < designs->plane_count; i++) {
    arklt_plan_destroy(designs->owned[i].plan);
    arklt_palette_destroy(designs->owned[i].palette);
  }
  for (guint i = 0; i < GST_ARKLT_MAX_THREADS; i++) {
    arklt_workspace_destroy(designs->threads[i].plan);
    for (guint size = 0; size < ARKLT_MAX_PALETTE_SIZE; size++)
      arklt_palette_workspace_destroy(designs->threads[i].palettes[size]);
  }
  memset(designs, 0, sizeof *designs);
}
