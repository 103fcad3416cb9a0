/* The command's readers beside the ffmpeg program, both as whole processes on one thread. With a
 * file's name, this program reads that file and discards the frames. */
#include "photos.h"
#include "work.h"

#include "command/media/media.h"

#include <glib/gstdio.h>
#include <stdio.h>

#define PICTURE "-stream_loop -1 -f rawvideo -s 1920x1080 -i tiled.yuv"
#define NOISE "-f lavfi -i anoisesrc=c=pink:d=600:seed=1 -ac 2"

static const struct {
  const char *name;
  const char *file;
  const char *recipe;
} files[] = {
    {"Y4M, 100 frames", "a.y4m", PICTURE " -frames:v 100"},
    {"10-bit Y4M, 100 frames", "b.y4m", PICTURE " -frames:v 100 -pix_fmt yuv420p10 -strict -1"},
    {"H.264, 30 intra frames", "a.mp4", PICTURE " -frames:v 30 -preset ultrafast -g 1"},
    {"Motion JPEG, 50 frames", "a.mjpeg", PICTURE " -frames:v 50 -q:v 3"},
    {"GIF, 30 frames", "a.gif", PICTURE " -frames:v 30 -gifflags 0"},
    {"One PNG", "a.png", PICTURE " -frames:v 1"},
    {"24-bit stereo WAV, 10 minutes", "a.wav", NOISE " -c:a pcm_s24le"},
    {"24-bit stereo FLAC, 10 minutes", "a.flac", NOISE " -sample_fmt s32"},
};

static void run(void *line) {
  int status;
  insist(g_spawn_command_line_sync(line, NULL, NULL, &status, NULL) && status == 0, line);
}

static media_flow discard(G_GNUC_UNUSED const media_frame *frame, G_GNUC_UNUSED gpointer user,
                          G_GNUC_UNUSED GError **error) {
  return MEDIA_MORE;
}

static int read_file(const char *path) {
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  const media_receiver receiver = {.receive = discard, .notes = notes};
  return media_read(path, &(media_options){0}, &receiver, NULL) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void time_file(size_t i, const char *program) {
  const char *file = files[i].file;
  g_autofree char *make = g_strdup_printf("ffmpeg -nostdin -v error %s %s", files[i].recipe, file);
  g_autofree char *ours = g_strdup_printf("%s %s", program, file);
  g_autofree char *peer =
      g_strdup_printf("ffmpeg -nostdin -v error -threads 1 -i %s -f null -", file);
  run(make);
  contender both[] = {{.run = run, .context = ours}, {.run = run, .context = peer}};
  race(both, G_N_ELEMENTS(both), 2);
  printf("| %s | %.0f | %.0f | %.2fx |\n", files[i].name, 1e3 * both[0].seconds,
         1e3 * both[1].seconds, both[0].seconds / both[1].seconds);
  g_unlink(file);
}

int main(int argc, char **argv) {
  if (argc == 2)
    return read_file(argv[1]);
  photo tiled = photo_tiled(1920, 1080);
  g_autofree char *path = g_canonicalize_filename(argv[0], NULL);
  g_autofree char *program = g_shell_quote(path);
  g_autofree char *folder = g_dir_make_tmp("arklt-XXXXXX", NULL);
  insist(folder && g_chdir(folder) == 0 &&
             g_file_set_contents("tiled.yuv", (const char *)tiled.data, (gssize)tiled.size, NULL),
         "a temporary folder");
  puts("| File, at 1080p or 48 kHz | arklt, ms | `ffmpeg -f null`, ms | Time |\n|---|--:|--:|--:|");
  for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
    time_file(i, program);
  g_unlink("tiled.yuv");
  g_rmdir(folder);
  free(tiled.data);
  return EXIT_SUCCESS;
}
