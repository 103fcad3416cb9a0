/* Puts the rho properties of arklt-inverse, where they are set, in place of a packet's values. */
#include "override.h"

#include "failure.h"

/* Then the other direction still needs the plane's palette and map. */
static gboolean overrides_half(const GstArkltControls *controls, const arklt_packet_plane *plane) {
  return plane->palette_size &&
         controls->rho_set[ARKLT_HORIZONTAL] != controls->rho_set[ARKLT_VERTICAL];
}

gboolean gst_arklt_override_writes(const GstArkltControls *controls, const arklt_packet *packet) {
  for (guint i = 0; i < packet->plane_count; i++)
    if (overrides_half(controls, &packet->planes[i]))
      return TRUE;
  return FALSE;
}

/* The override becomes a new entry, which every block chooses for that direction. */
static gboolean extend_palette(const GstArkltControls *controls, arklt_packet_plane *plane,
                               guint8 *map, GError **error) {
  const gboolean horizontal = controls->rho_set[ARKLT_HORIZONTAL];
  const guint entry = plane->palette_size;
  if (entry == ARKLT_PACKET_MAX_PALETTE)
    return gst_arklt_bad_settings(
        error, "rho cannot be overridden in only one direction for a palette of %u entries", entry);
  plane->palette[entry] = controls->rho[horizontal ? ARKLT_HORIZONTAL : ARKLT_VERTICAL];
  plane->palette_size++;
  for (gsize i = 0; i < (gsize)plane->grid.columns * plane->grid.rows; i++)
    map[i] = horizontal ? ARKLT_CHOICE(entry, ARKLT_CHOICE_VERTICAL(map[i]))
                        : ARKLT_CHOICE(ARKLT_CHOICE_HORIZONTAL(map[i]), entry);
  return TRUE;
}

gboolean gst_arklt_override(const GstArkltControls *controls, arklt_packet *packet, guint8 *data,
                            GError **error) {
  for (guint i = 0; i < packet->plane_count; i++) {
    arklt_packet_plane *plane = &packet->planes[i];
    if (overrides_half(controls, plane)) {
      if (!extend_palette(controls, plane, data + plane->map_position, error))
        return FALSE;
      continue;
    }
    if (controls->rho_set[ARKLT_HORIZONTAL]) {
      plane->rho_horizontal = controls->rho[ARKLT_HORIZONTAL];
      plane->palette_size = 0;
    }
    if (controls->rho_set[ARKLT_VERTICAL])
      plane->rho_vertical = controls->rho[ARKLT_VERTICAL];
  }
  return TRUE;
}
