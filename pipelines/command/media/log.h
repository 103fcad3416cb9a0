/* FFmpeg's log, kept for each thread instead of printed. Return codes say little about a fault,
 * and some demuxers and decoders report damage in the log alone. */
#pragma once

#include <glib.h>

/* Starts capturing, and forgets what this thread has logged. */
void media_log_reset(void);

/* Forgets the damage that decoders have reported, and keeps that of demuxers. */
void media_log_forget_decoders(void);

/* Whether this thread has logged an error since the reset. */
gboolean media_log_has_error(void);

/* Returns this thread's first error since the reset, or else the text for `code`. */
const char *media_log_cause(int code);

/* Returns FALSE if `code` is negative or the log has reported damage since the reset, with an error
 * that says what is wrong with the file. */
gboolean media_log_check(int code, GError **error);
