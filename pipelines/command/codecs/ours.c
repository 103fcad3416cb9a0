/* Encodes and decodes one picture with the library, as arklt-encode and arklt-inverse would. */
#include "coders.h"
#include "command.h"

#include <string.h>

static arklt_status create(our_coder *self, const coder_type *type, double step,
                           arklt_packet_error *cause) {
  arklt_encoder_config config;
  arklt_encoder_coded_defaults(&config, sizeof config);
  config.effort = type->effort;
  config.step = step;
  if (type->is_dct) {
    config.rho_mode = ARKLT_RHO_FIXED;
    config.rho_horizontal = config.rho_vertical = 1;
  }
  arklt_status status = arklt_decoder_create(&self->decoder);
  if (status == ARKLT_OK)
    status = arklt_encoder_create(&self->encoder);
  return status == ARKLT_OK ? arklt_encoder_configure(self->encoder, &config, cause) : status;
}

void ours_clear(our_coder *self) {
  g_clear_pointer(&self->encoder, arklt_encoder_destroy);
  g_clear_pointer(&self->decoder, arklt_decoder_destroy);
}

/* A packet carries the caps that the element would have had, so they count among its bytes. */
static char *caps_of(const picture *in) {
  const GstVideoFormat format = gst_video_format_from_string(in->format_name);
  if (format == GST_VIDEO_FORMAT_UNKNOWN)
    return g_strdup_printf("video/x-raw, format=(string)%s, width=(int)%u, height=(int)%u",
                           in->format_name, in->planes[0].width, in->planes[0].height);
  GstVideoInfo info;
  gst_video_info_set_format(&info, format, in->planes[0].width, in->planes[0].height);
  /* Later versions of GStreamer give no default, and the bytes should not depend on that. */
  if (info.chroma_site == GST_VIDEO_CHROMA_SITE_UNKNOWN && in->n_planes > 1 && in->chroma_shifts[0])
    info.chroma_site = GST_VIDEO_CHROMA_SITE_JPEG;
  info.fps_n = in->frame_rate[0];
  info.fps_d = in->frame_rate[1];
  g_autoptr(GstCaps) caps = gst_video_info_to_caps(&info);
  return gst_caps_to_string(caps);
}

/* The room for a packet is kept from one picture to the next, as the element keeps it. */
static void *packet_room(size_t size) {
  static GPrivate room = G_PRIVATE_INIT(g_free);
  static _Thread_local size_t capacity;
  if (size > capacity) {
    g_private_replace(&room, g_malloc(size));
    capacity = size;
  }
  return g_private_get(&room);
}

static arklt_status encode_and_decode(const our_coder *self, arklt_frame *frame, const picture *out,
                                      coding_cost *cost, arklt_packet_error *cause) {
  size_t size = 0;
  arklt_status status = arklt_encoder_bound(self->encoder, frame, &size, cause);
  if (status != ARKLT_OK)
    return status;
  void *packet = packet_room(size);
  const double start = coder_clock();
  status = arklt_encoder_encode(self->encoder, frame, packet, size, &size, cause);
  const double encoded = coder_clock();
  memcpy(frame->planes, out->planes, sizeof out->planes);
  if (status == ARKLT_OK)
    status = arklt_decoder_read(self->decoder, packet, size, NULL, cause);
  if (status == ARKLT_OK)
    status = arklt_decoder_decode(self->decoder, frame, cause);
  *cost = (coding_cost){(double)size, encoded - start, coder_clock() - encoded};
  return status;
}

gboolean ours_code(our_coder *self, const coder_type *type, double step, gboolean first,
                   const picture *in, const picture *out, coding_cost *cost, GError **error) {
  g_autofree char *caps = caps_of(in);
  arklt_frame frame = {.media = ARKLT_MEDIA_VIDEO,
                       .caps = caps,
                       .pts = in->pts,
                       .duration = in->duration,
                       .plane_count = in->n_planes};
  memcpy(frame.planes, in->planes, sizeof in->planes);
  arklt_packet_error cause = {""};
  arklt_status status = self->encoder ? ARKLT_OK : create(self, type, step, &cause);
  if (first)
    arklt_encoder_reset(self->encoder);
  if (status == ARKLT_OK)
    status = encode_and_decode(self, &frame, out, cost, &cause);
  return status == ARKLT_OK || fail(error, "%s", *cause.text ? cause.text : arklt_strerror(status));
}
