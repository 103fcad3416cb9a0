/* arklt-inverse: float or coded packets back to raw video or audio. */
#include "../stream/caps.h"
#include "../stream/input.h"
#include "base.h"

#define GST_TYPE_ARKLT_INVERSE (gst_arklt_inverse_get_type())
G_DECLARE_FINAL_TYPE(GstArkltInverse, gst_arklt_inverse, GST, ARKLT_INVERSE, GstArkltElement)

struct _GstArkltInverse {
  GstArkltElement element;
  GstArkltInput input;
};

G_DEFINE_TYPE(GstArkltInverse, gst_arklt_inverse, GST_TYPE_ARKLT_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(arklt_inverse, "arklt-inverse", GST_RANK_PRIMARY,
                            GST_TYPE_ARKLT_INVERSE)
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS(gst_arklt_inverse_parent_class)

static const arklt_packet *header_of(const GstArkltInverse *self) {
  return &arklt_decoder_report(self->input.decoder)->header;
}

static GstCaps *fixate_caps(GstBaseTransform *transform, GstPadDirection direction G_GNUC_UNUSED,
                            GstCaps *packets G_GNUC_UNUSED, GstCaps *candidates) {
  gst_caps_unref(candidates);
  return gst_caps_ref(GST_ARKLT_INVERSE(transform)->input.format->caps);
}

static gboolean handle_query(GstBaseTransform *transform, GstPadDirection direction,
                             GstQuery *query) {
  return gst_arklt_input_query(&GST_ARKLT_INVERSE(transform)->input, direction, query);
}

/* Leaves a video pool as the first in the query: downstream's, if it has one. */
static void choose_video_pool(const GstArkltFormat *format, GstQuery *query) {
  if (gst_query_get_n_allocation_pools(query) == 0)
    gst_query_add_allocation_pool(query, NULL, 0, 0, 0);
  g_autoptr(GstBufferPool) pool = NULL;
  guint size = 0;
  guint min = 0;
  guint max = 0;
  gst_query_parse_nth_allocation_pool(query, 0, &pool, &size, &min, &max);
  if (!pool)
    pool = gst_video_buffer_pool_new();
  size = MAX(size, (guint)format->info.video.size);
  GstStructure *config = gst_buffer_pool_get_config(pool);
  gst_buffer_pool_config_set_params(config, format->caps, size, min, max);
  if (gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL))
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_set_config(pool, config);
  gst_query_set_nth_allocation_pool(query, 0, pool, size, min, max);
}

static gboolean decide_allocation(GstBaseTransform *transform, GstQuery *query) {
  const GstArkltFormat *format = GST_ARKLT_INVERSE(transform)->input.format;
  const GstAllocationParams aligned = {.align = ARKLT_PACKET_ALIGNMENT - 1};
  if (gst_query_get_n_allocation_params(query) == 0)
    gst_query_add_allocation_param(query, NULL, &aligned);
  if (format->media == ARKLT_MEDIA_VIDEO)
    choose_video_pool(format, query);
  return PARENT_CLASS->decide_allocation(transform, query);
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event) {
  return gst_arklt_input_sink_event(&GST_ARKLT_INVERSE(transform)->input, event);
}

static gboolean src_event(GstBaseTransform *transform, GstEvent *event) {
  return gst_arklt_input_src_event(&GST_ARKLT_INVERSE(transform)->input, event);
}

static GstFlowReturn submit_input_buffer(GstBaseTransform *transform, gboolean discont,
                                         GstBuffer *buffer) {
  return gst_arklt_input_submit(&GST_ARKLT_INVERSE(transform)->input, discont, buffer);
}

static GstFlowReturn prepare_output_buffer(GstBaseTransform *transform, GstBuffer *input,
                                           GstBuffer **output) {
  GstArkltInverse *self = GST_ARKLT_INVERSE(transform);
  if (self->input.format->media == ARKLT_MEDIA_VIDEO)
    return PARENT_CLASS->prepare_output_buffer(transform, input, output);
  const GstAudioInfo *info = &self->input.format->info.audio;
  const gsize length = header_of(self)->length;
  *output = gst_arklt_pool_acquire(&self->element.pool, length * (gsize)info->bpf);
  PARENT_CLASS->copy_metadata(transform, input, *output);
  if (info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED)
    gst_buffer_add_audio_meta(*output, info, length, NULL);
  return GST_FLOW_OK;
}

static void apply_controls(GstArkltInverse *self, GstClockTime pts) {
  const GstArkltControls controls = gst_arklt_element_sync(&self->element, pts);
  GstArkltWorkers *workers = &self->element.workers;
  arklt_decoder_set_threads(self->input.decoder, gst_arklt_workers_callback(workers), workers);
  arklt_decoder_set_form(self->input.decoder, controls.form);
  for (arklt_direction d = ARKLT_HORIZONTAL; d <= ARKLT_VERTICAL; d++)
    arklt_decoder_set_rho(self->input.decoder, d, controls.rho_set[d] ? &controls.rho[d] : NULL);
}

static GstFlowReturn decode(GstBaseTransform *transform, GstBuffer *input G_GNUC_UNUSED,
                            GstBuffer *output) {
  GstArkltInverse *self = GST_ARKLT_INVERSE(transform);
  GstArkltFrame *frame = &self->element.frame;
  gst_arklt_stamp_buffer(output, header_of(self));
  apply_controls(self, GST_BUFFER_PTS(output));
  gst_arklt_frame_init(frame, self->input.format, output);
  g_autoptr(GError) error = NULL;
  if (!gst_arklt_frame_map(frame, GST_MAP_WRITE, &error))
    return GST_ARKLT_FAIL(self, error);
  arklt_packet_error reason;
  const arklt_status status = arklt_decoder_decode(self->input.decoder, &frame->samples, &reason);
  gst_arklt_frame_unmap(frame);
  if (!gst_arklt_input_decoded(&self->input, status, &reason, output, &error))
    return GST_ARKLT_FAIL(self, error);
  gst_arklt_element_count(&self->element, arklt_decoder_report(self->input.decoder));
  return GST_FLOW_OK;
}

static GstFlowReturn generate_output(GstBaseTransform *transform, GstBuffer **output) {
  GstArkltInverse *self = GST_ARKLT_INVERSE(transform);
  const GstFlowReturn flow = PARENT_CLASS->generate_output(transform, output);
  gst_arklt_input_release(&self->input);
  if (flow != GST_FLOW_OK || !*output)
    return flow;
  if (self->input.format->media == ARKLT_MEDIA_AUDIO)
    *output = gst_arklt_input_clip_audio(&self->input, *output);
  else
    gst_arklt_input_clip_video(&self->input, *output);
  return GST_FLOW_OK;
}

static gboolean start(GstBaseTransform *transform) {
  GstArkltInverse *self = GST_ARKLT_INVERSE(transform);
  return gst_arklt_input_start(&self->input) && PARENT_CLASS->start(transform);
}

static gboolean stop(GstBaseTransform *transform) {
  gst_arklt_input_stop(&GST_ARKLT_INVERSE(transform)->input);
  return PARENT_CLASS->stop(transform);
}

static void gst_arklt_inverse_class_init(GstArkltInverseClass *klass) {
  /* With Video or Audio in the class, playbin would pair every stream with a sink of that kind. */
  GstElementClass *element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Inverse AR(1) Karhunen-Loeve transform", "Codec/Decoder",
      "Decodes packets of coefficients or coded packets into raw video or audio",
      "The arklt authors");
  gst_arklt_class_add_pads(element, gst_caps_from_string(GST_ARKLT_PACKET_CAPS),
                           gst_arklt_caps_new_raw());

  GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = start;
  transform->stop = stop;
  transform->fixate_caps = fixate_caps;
  transform->query = handle_query;
  transform->decide_allocation = decide_allocation;
  transform->sink_event = sink_event;
  transform->src_event = src_event;
  transform->submit_input_buffer = submit_input_buffer;
  transform->generate_output = generate_output;
  transform->prepare_output_buffer = prepare_output_buffer;
  transform->transform = decode;
}

static void gst_arklt_inverse_init(GstArkltInverse *self) {
  gst_arklt_input_init(&self->input, &self->element.parent);
}
