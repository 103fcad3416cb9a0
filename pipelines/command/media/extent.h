/* Where the media in a file ends, for demuxers that would read too far or not far enough. */
#pragma once

#include "input.h"

/* Ends a seekable input before its ID3v1 and APE tags, and before other bytes where the format of
 * this demuxer shows them to be none of its own. */
void extent_hide_trailer(media_input *input, const char *demuxer);

/* Writes into the head the lengths that a writer to a pipe left open. Such a pipe is copied. */
gboolean extent_fill_lengths(media_input *input, GError **error);

/* Returns where the samples of a SoX file end, or 0 if its header does not say. */
guint64 extent_of_sox(const media_input *input);

/* Returns the length of the ID3 or APE tag at `offset`, or 0. */
guint64 extent_of_tag(media_input *input, guint64 offset);

/* Returns how many of the last bytes could be text, or 0 if the input does not end in text. */
guint64 extent_of_text(media_input *input);
