/* Raw video and raw audio behind one interface: caps become a format, and buffers become frames. */
#pragma once

#include <arklt/frame.h>
#include <gst/audio/audio.h>
#include <gst/video/video.h>

/* Where a video component lies in its rows. Audio channels all share the first component. */
typedef struct {
  guint offset;        /* bytes from the start of a row to the first sample */
  arklt_plane samples; /* without an address or a stride, and for audio without a size */
} GstArkltComponent;

/* A format never changes once it is made. */
typedef struct {
  GstCaps *caps;
  gchar *text; /* the caps, as packets hold them */
  arklt_media media;
  guint plane_count;
  GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS];
  union {
    GstVideoInfo video;
    GstAudioInfo audio;
  } info;
} GstArkltFormat;

/* A buffer of samples, as the library sees it. */
typedef struct {
  arklt_frame samples;
  const GstArkltFormat *format;
  GstBuffer *buffer;          /* borrowed */
  const GstVideoInfo *stored; /* of the buffer, which may hold more than the picture */
  guint left;                 /* where the picture starts in the buffer */
  guint top;
  union {
    GstVideoFrame video;
    GstMapInfo audio;
  } mapping;
} GstArkltFrame;

/* `caps` are fixed and within gst_arklt_caps_new_raw(). Returns NULL after an error. */
GstArkltFormat *gst_arklt_format_new(GstCaps *caps, GError **error);
void gst_arklt_format_free(GstArkltFormat *format);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstArkltFormat, gst_arklt_format_free)

/* The same video format at another size. Returns NULL after an error. */
GstArkltFormat *gst_arklt_format_resize(const GstArkltFormat *format, guint width, guint height,
                                        GError **error);

/* Checks that a packet from upstream has the planes of this format. */
gboolean gst_arklt_format_check(const GstArkltFormat *format, const arklt_packet *packet,
                                GError **error);

/* Describes a buffer's planes, times and flags. The planes get their addresses when mapped. */
void gst_arklt_frame_init(GstArkltFrame *frame, const GstArkltFormat *format, GstBuffer *buffer);

/* Makes the picture the region that `crop` gives, in a buffer of the format `stored`. The frame's
 * own format has the size of that region. */
void gst_arklt_frame_crop(GstArkltFrame *frame, const GstArkltFormat *stored,
                          const GstVideoCropMeta *crop);

/* Mapping for writing also clears the buffer's padding. */
gboolean gst_arklt_frame_map(GstArkltFrame *frame, GstMapFlags access, GError **error);
void gst_arklt_frame_unmap(GstArkltFrame *frame);

/* The video and audio halves of the functions above. */
gboolean gst_arklt_video_parse(GstArkltFormat *format, GError **error);
gboolean gst_arklt_video_map(GstArkltFrame *frame, GstMapFlags access, GError **error);
gboolean gst_arklt_audio_parse(GstArkltFormat *format, GError **error);
gboolean gst_arklt_audio_map(GstArkltFrame *frame, GstMapFlags access, GError **error);

/* Returns FALSE for a format whose components are not evenly spaced bytes or 16-bit words. */
gboolean gst_arklt_video_components(const GstVideoFormatInfo *format,
                                    GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS]);

/* The number of samples in each channel of a buffer. */
gsize gst_arklt_audio_length(const GstAudioInfo *info, GstBuffer *buffer);

/* Checks that a buffer from upstream holds whole samples of all channels. */
gboolean gst_arklt_audio_check(const GstAudioInfo *info, GstBuffer *buffer, GError **error);

/* Copies `count` samples of each channel. Returns FALSE if a buffer cannot be mapped. */
gboolean gst_arklt_audio_copy(const GstAudioInfo *info, GstBuffer *to, gsize to_start,
                              GstBuffer *from, gsize from_start, gsize count);
