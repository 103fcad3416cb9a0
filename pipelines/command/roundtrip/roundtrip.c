/* arklt roundtrip: runs media through both elements and says whether it came back the same. */
#include "command.h"
#include "lane.h"
#include "media/media.h"

#include <stdio.h>

#define SUMMARY                                                                                    \
  "Runs a picture, clip or audio file through arklt-forward and arklt-inverse, and prints\n"       \
  "the rho found and whether the samples, their count and their timestamps came back\n"            \
  "identical. Floating-point audio may differ by 1e-6 of full scale. The status is 1\n"            \
  "if anything else differs. Without MEDIA, a generated clip is used.\n\n" MEDIA_HELP

typedef struct {
  const chain_properties *properties;
  GPtrArray *lanes;
} roundtrip;

static void clear_properties(chain_properties *properties) {
  g_strfreev(properties->forward);
  g_strfreev(properties->inverse);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(chain_properties, clear_properties)

static gboolean send_plane(const roundtrip *self, const media_frame *frame, guint plane,
                           GError **error) {
  for (guint i = 0; i < self->lanes->len; i++)
    if (lane_takes(self->lanes->pdata[i], frame, plane))
      return lane_push(self->lanes->pdata[i], frame, error);
  lane *added = lane_new(frame, plane, self->properties, error);
  if (!added)
    return FALSE;
  g_ptr_array_add(self->lanes, added);
  return lane_push(added, frame, error);
}

static media_flow send_frame(const media_frame *frame, gpointer user, GError **error) {
  if (GST_CLOCK_TIME_IS_VALID(frame->pts))
    report_progress("%.1f s", (double)frame->pts / GST_SECOND);
  if (frame->is_audio || (frame->sample && chain_accepts(frame->sample)))
    return send_plane(user, frame, LANE_ALL_PLANES, error) ? MEDIA_MORE : MEDIA_FAILED;
  if (media_plane_is_float(frame->planes)) {
    fail(error, "the elements take no floating-point video (%s)", frame->format);
    return MEDIA_FAILED;
  }
  for (guint p = 0; p < frame->n_planes; p++)
    if (!send_plane(user, frame, p, error))
      return MEDIA_FAILED;
  return MEDIA_MORE;
}

static exit_status run(const char *path, const media_options *media,
                       const chain_properties *properties) {
  g_autoptr(GPtrArray) lanes = g_ptr_array_new_with_free_func((GDestroyNotify)lane_free);
  g_autoptr(GError) error = NULL;
  g_autofree char *name = media_name(path);
  roundtrip self = {.properties = properties, .lanes = lanes};
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  const media_receiver receiver = {send_frame, &self, notes, .needs_samples = TRUE};
  gboolean done = media_read(path, media, &receiver, &error);
  for (guint i = 0; done && i < lanes->len; i++)
    done = lane_drain(lanes->pdata[i], &error);
  if (!done)
    return report_error(STATUS_FAILED, "%s: %s", name, error->message);
  report_progress_end();
  puts(name);
  for (guint i = 0; i < notes->len; i++)
    printf("note: %s\n", (const char *)notes->pdata[i]);
  g_ptr_array_sort(lanes, lane_order);
  exit_status status = STATUS_DONE;
  for (guint i = 0; i < lanes->len; i++)
    if (!lane_report(lanes->pdata[i]))
      status = STATUS_FAILED;
  return status;
}

exit_status command_roundtrip(int argc, char **argv) {
  media_options media = {0};
  g_auto(chain_properties) properties = {0};
  const GOptionEntry entries[] = {
      {"forward", 0, 0, G_OPTION_ARG_STRING_ARRAY, &properties.forward,
       "Set a property of arklt-forward, such as rho=0.9; may be repeated", "NAME=VALUE"},
      {"inverse", 0, 0, G_OPTION_ARG_STRING_ARRAY, &properties.inverse,
       "Set a property of arklt-inverse; may be repeated", "NAME=VALUE"},
      MEDIA_OPTION_ENTRIES(media),
      G_OPTION_ENTRY_NULL,
  };
  if (!report_parse_options("[MEDIA...]", SUMMARY, entries, &argc, &argv))
    return STATUS_USAGE;
  g_autoptr(GError) error = NULL;
  if (!media_check_options(&media, argv + 1, &error))
    return report_error(STATUS_USAGE, "%s", error->message);
  if (!media_load_plugin(&error))
    return report_error(STATUS_FAILED, "%s", error->message);
  g_autoptr(chain) trial = chain_new(&properties, &error);
  if (!trial)
    return report_error(STATUS_USAGE, "%s", error->message);
  exit_status status = argc == 1 ? run(NULL, &media, &properties) : STATUS_DONE;
  for (int i = 1; i < argc; i++)
    if (run(argv[i], &media, &properties) != STATUS_DONE)
      status = STATUS_FAILED;
  return status;
}
