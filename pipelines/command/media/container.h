/* The facts in containers' headers that FFmpeg passes over in silence, or refuses without need. */
#pragma once

#include "input.h"

#include <libavformat/avformat.h>

/* Checks a Y4M header, and cuts it down to the fields that FFmpeg takes: it refuses mixed
 * interlacing and long lines. The input is left at the start of the shorter header. */
gboolean container_shorten_y4m(media_input *input, GError **error);

/* Whether a seekable Y4M file ends with `rest` bytes of text or a tag, which are no cut frame. */
gboolean container_y4m_has_trailer(media_input *input, guint64 rest);

/* Corrects the codec of a WAV file whose samples are narrower than their words. */
void container_correct_wav(const media_input *input, AVCodecParameters *codec);

/* Fails if the input, of `size` bytes, ends before what its container declares. `data_start` is
 * where the demuxer stood after reading the header. */
gboolean container_check_length(media_input *input, AVFormatContext *format, guint64 data_start,
                                guint64 size, GError **error);

/* Whether a WAV file was written to a pipe, so that its last packet is short by nature. */
gboolean container_wav_is_streamed(media_input *input, guint64 data_start);

/* Whether an Ogg file's last page is not marked as the end, as in a cut file or a live recording.
 */
gboolean container_is_open_ogg(media_input *input);

/* Whether a bare Dirac stream lacks the unit that ends a sequence. */
gboolean container_is_open_dirac(media_input *input);

/* Whether an MP2 or MP3 frame is shorter than its header says. Its decoder would invent the rest.
 */
gboolean container_is_cut_mpeg_audio(const AVPacket *packet);
