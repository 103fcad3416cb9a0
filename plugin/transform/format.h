/* Raw video and raw audio behind one interface: caps become a format, and buffers become planes. */
#pragma once

#include "components.h"

#include <arklt/packet.h>
#include <gst/audio/audio.h>

typedef struct GstArkltMedium GstArkltMedium;

/* It never changes once made. */
typedef struct {
  const GstArkltMedium *medium;
  GstCaps *caps;
  gchar *text; /* the caps, as packets hold them */
  arklt_media media;
  guint plane_count;
  GstArkltComponent components[GST_VIDEO_MAX_COMPONENTS]; /* all channels are like the first */
  union {
    GstVideoInfo video;
    GstAudioInfo audio;
  } info;
} GstArkltFormat;

/* A mapped buffer of samples: a picture, or some blocks of sound. */
typedef struct {
  const GstArkltFormat *format;
  arklt_plane planes[ARKLT_PACKET_MAX_PLANES];
  union {
    GstVideoFrame video;
    GstMapInfo audio;
  } mapping;
  GstBuffer *buffer;
} GstArkltFrame;

struct GstArkltMedium {
  /* Fills in the format from its caps. */
  gboolean (*parse)(GstArkltFormat *format, GError **error);
  /* The packet `length` of a buffer. */
  guint32 (*length)(const GstArkltFormat *format, GstBuffer *buffer);
  /* A plane without its address, for the packet's block width and length. */
  arklt_plane (*shape)(const GstArkltFormat *format, const arklt_packet *packet, guint index);
  /* Gives each plane of the frame its address and stride. */
  gboolean (*map)(GstArkltFrame *frame, GstMapFlags access, GError **error);
  void (*unmap)(GstArkltFrame *frame);
  /* Optional: sets the bytes between samples, before these rows of the first plane are written. */
  void (*prime)(const GstArkltFrame *frame, guint first_row, guint end_row);
};

/* `caps` are fixed and within gst_arklt_caps_new_raw(). NULL after an error. */
GstArkltFormat *gst_arklt_format_new(GstCaps *caps, GError **error);
void gst_arklt_format_free(GstArkltFormat *format);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstArkltFormat, gst_arklt_format_free)

/* Describes the packet for `buffer`, given the packet's block size. */
void gst_arklt_format_describe(const GstArkltFormat *format, GstBuffer *buffer,
                               arklt_packet *packet);

/* Checks that a packet from elsewhere has the planes of this format. */
gboolean gst_arklt_format_check(const GstArkltFormat *format, const arklt_packet *packet,
                                GError **error);

/* Mapping for writing also clears the buffer's padding. */
gboolean gst_arklt_frame_map(GstArkltFrame *frame, const GstArkltFormat *format,
                             const arklt_packet *packet, GstBuffer *buffer, GstMapFlags access,
                             GError **error);
void gst_arklt_frame_unmap(GstArkltFrame *frame);
