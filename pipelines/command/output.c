/* Writes a file so that nothing is lost, through a temporary file beside it. */
#include "output.h"

#include "command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEAD_SIZE 4096

/* The root element is svg, after any declarations and comments. */
#define SVG_START                                                                                  \
  "\\A(?:\\xef\\xbb\\xbf)?(?:\\s|<\\?.*?\\?>|<!--.*?-->|<![^-][^>]*>|\\]>)*+<(?:svg:)?svg\\b"

static const char *_Atomic unfinished; /* the temporary file; there is one at a time */

static gboolean is_same(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static gboolean fail_to_write(const char *path, GError **error) {
  return fail(error, "cannot write %s: %s", path, g_strerror(errno));
}

static gboolean check_inputs(const char *path, char *const *inputs, GError **error) {
  struct stat earlier;
  struct stat input;
  if (stat(path, &earlier) != 0 || !S_ISREG(earlier.st_mode))
    return TRUE;
  for (; *inputs; inputs++)
    if ((g_str_equal(*inputs, "-") ? fstat(STDIN_FILENO, &input) : stat(*inputs, &input)) == 0 &&
        is_same(&input, &earlier))
      return fail(error, "cannot write %s: it is the input", path);
  return TRUE;
}

/* The head is empty if there is no regular file, and is followed by a zero. */
static gboolean read_head(const char *path, char head[HEAD_SIZE], gsize *size, GError **error) {
  *size = 0;
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
    FILE *file = fopen(path, "rb");
    if (!file)
      return fail_to_write(path, error);
    *size = fread(head, 1, HEAD_SIZE - 1, file);
    fclose(file);
  }
  head[*size] = '\0';
  return TRUE;
}

/* Returns standard output or error if it is this file, which must then keep what it holds, or -1.
 */
static int standard_stream(const struct stat *file) {
  struct stat stream;
  for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (fstat(descriptor, &stream) == 0 && is_same(&stream, file))
      return descriptor;
  return -1;
}

/* A pipe or a device is not opened, which its reader would take for the whole output. */
gboolean output_check_writable(const char *path, GError **error) {
  struct stat earlier;
  if (stat(path, &earlier) == 0 && !S_ISREG(earlier.st_mode) && !S_ISDIR(earlier.st_mode))
    return standard_stream(&earlier) >= 0 || access(path, W_OK) == 0 || fail_to_write(path, error);
  output_file trial;
  if (!output_open(&trial, path, error))
    return FALSE;
  output_discard(&trial);
  return TRUE;
}

gboolean output_check_plot(const char *path, char *const *inputs, GError **error) {
  char head[HEAD_SIZE];
  gsize size = 0;
  if (!check_inputs(path, inputs, error) || !read_head(path, head, &size, error))
    return FALSE;
  if (size && !g_regex_match_simple(SVG_START, head, G_REGEX_RAW | G_REGEX_DOTALL, 0))
    return fail(error,
                "--plot would overwrite %s, which is not an SVG picture; give the plot a name "
                "of its own",
                path);
  const char *extension = strrchr(path, '.');
  if (extension && !strchr(extension, '/') && g_ascii_strcasecmp(extension, ".svg") != 0) {
    g_autofree char *name = g_utf8_make_valid(path, -1);
    fprintf(stderr, "%s: note: the plot is an SVG file, whatever its name\n", name);
  }
  return TRUE;
}

gboolean output_check_array(const char *path, char *const *inputs, GError **error) {
  char head[HEAD_SIZE];
  gsize size = 0;
  if (!check_inputs(path, inputs, error) || !read_head(path, head, &size, error))
    return FALSE;
  return !g_str_has_prefix(head, "\211ARKLT") ||
         fail(error,
              "-o would overwrite %s, which is an .arklt file; give the array a name of its own",
              path);
}

static void remove_unfinished(int number) {
  const char *path = unfinished;
  if (path)
    unlink(path);
  signal(number, SIG_DFL);
  raise(number);
}

static void remove_on_signals(const char *temporary) {
  static const int numbers[] = {SIGHUP, SIGINT, SIGTERM};
  unfinished = temporary;
  for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
    if (signal(numbers[i], remove_unfinished) == SIG_IGN)
      signal(numbers[i], SIG_IGN);
}

gboolean output_open(output_file *self, const char *path, GError **error) {
  *self = (output_file){.path = path};
  struct stat earlier;
  const gboolean exists = stat(path, &earlier) == 0;
  const int stream = exists ? standard_stream(&earlier) : -1;
  if (stream >= 0 || (exists && !S_ISREG(earlier.st_mode))) {
    const int copy = stream >= 0 ? dup(stream) : -1;
    self->file = copy >= 0 ? fdopen(copy, "wb") : fopen(path, "wb");
    return self->file || fail_to_write(path, error);
  }
  if (exists && access(path, W_OK) != 0)
    return fail_to_write(path, error);
  char *resolved = realpath(path, NULL);
  self->target = g_strdup(resolved ? resolved : path);
  free(resolved);
  g_autofree char *folder = g_path_get_dirname(self->target);
  g_autofree char *temporary = g_build_filename(folder, ".arklt-XXXXXX", NULL);
  const int descriptor = g_mkstemp_full(temporary, O_WRONLY, 0666);
  if (descriptor >= 0) {
    self->temporary = g_steal_pointer(&temporary);
    remove_on_signals(self->temporary);
    if (exists)
      fchmod(descriptor, earlier.st_mode & 0777);
    self->file = fdopen(descriptor, "wb");
  }
  if (self->file)
    return TRUE;
  fail_to_write(path, error);
  output_discard(self);
  return FALSE;
}

void output_discard(output_file *self) {
  if (self->file)
    fclose(self->file);
  if (self->temporary)
    unlink(self->temporary);
  unfinished = NULL;
  g_free(self->temporary);
  g_free(self->target);
  *self = (output_file){0};
}

gboolean output_commit(output_file *self, gboolean failed, GError **error) {
  struct stat earlier;
  const gboolean written = !ferror(self->file);
  gboolean done =
      (fclose(g_steal_pointer(&self->file)) == 0 && written) || fail_to_write(self->path, error);
  if (done && self->temporary && failed && stat(self->target, &earlier) == 0 && earlier.st_size)
    done = fail(error,
                "the earlier %s is kept, because this run failed in part; remove it to get "
                "what could be done",
                self->path);
  if (done && self->temporary)
    done = rename(self->temporary, self->target) == 0 || fail_to_write(self->path, error);
  if (done) {
    unfinished = NULL;
    g_clear_pointer(&self->temporary, g_free);
  }
  output_discard(self);
  return done;
}

gboolean output_save(const char *path, const char *text, gboolean failed, GError **error) {
  output_file self;
  fflush(stdout);
  if (!output_open(&self, path, error))
    return FALSE;
  fputs(text, self.file);
  return output_commit(&self, failed, error);
}
