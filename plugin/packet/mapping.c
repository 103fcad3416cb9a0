/* A buffer from upstream as a checked packet whose coefficients can be used in place. */
#include "mapping.h"

#include "../transform/reader.h"

void gst_arklt_align_packet(GstBuffer *buffer) {
  GstMapInfo bytes;
  if (!gst_buffer_map(buffer, &bytes, GST_MAP_READ))
    return;
  GstAllocationParams boundary = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  g_autoptr(GstBuffer) copy = (guintptr)bytes.data % sizeof(gdouble)
                                  ? gst_buffer_new_allocate(NULL, bytes.size, &boundary)
                                  : NULL;
  if (copy)
    gst_buffer_fill(copy, 0, bytes.data, bytes.size);
  gst_buffer_unmap(buffer, &bytes);
  if (copy)
    gst_buffer_replace_all_memory(buffer, gst_buffer_get_all_memory(copy));
}

gboolean gst_arklt_mapping_open(GstArkltMapping *mapping, GstBuffer *buffer, GstMapFlags access,
                                GError **error) {
  gst_arklt_align_packet(buffer);
  if (!gst_arklt_map_packet(buffer, &mapping->bytes, access, error))
    return FALSE;
  mapping->buffer = buffer;
  if (gst_arklt_read_packet(&mapping->bytes, &mapping->packet, error))
    return TRUE;
  gst_arklt_mapping_close(mapping);
  return FALSE;
}

void gst_arklt_mapping_close(GstArkltMapping *mapping) {
  if (mapping->buffer)
    gst_buffer_unmap(mapping->buffer, &mapping->bytes);
  mapping->buffer = NULL;
}

arklt_coding gst_arklt_mapping_coding(const GstArkltMapping *mapping, guint plane) {
  const arklt_packet_plane *header = &mapping->packet.planes[plane];
  return (arklt_coding){
      .grid = header->grid,
      .rho_horizontal = header->rho_horizontal,
      .rho_vertical = header->rho_vertical,
      .map = header->palette_size ? mapping->bytes.data + header->map_position : NULL,
      .palette = header->palette,
      .palette_size = header->palette_size,
  };
}

gdouble gst_arklt_mapping_span(const GstArkltMapping *mapping, guint plane) {
  gdouble least = 0;
  gdouble greatest = 0;
  arklt_packet_plane_range(&mapping->packet.planes[plane], &least, &greatest);
  return greatest - least;
}
