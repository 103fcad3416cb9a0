/* arklt export: one plane's coefficients or levels as a NumPy array. */
#include "command.h"
#include "media/packets.h"
#include "npy.h"
#include "output.h"

#include <errno.h>
#include <fcntl.h>

#define ALL_PACKETS G_MININT64

typedef struct {
  gint64 wanted_packet;
  gint plane;
  gboolean levels;
  const char *path;
  FILE *file;
  guint64 packets; /* read so far */
  arklt_grid grid; /* of the first packet written */
  guint64 rows;    /* of blocks written */
  gboolean failed;
} array_file;

static gboolean check_written(array_file *self, gboolean written) {
  if (!written && !self->failed)
    report_error(STATUS_FAILED, "cannot write %s: %s", self->path, g_strerror(errno));
  self->failed |= !written;
  return written;
}

static gboolean write_header(array_file *self) {
  const arklt_grid *grid = &self->grid;
  const guint64 shape[] = {self->rows, grid->columns, grid->block_height, grid->block_width};
  const npy_type type = grid->precision == ARKLT_PRECISION_FLOAT ? NPY_FLOAT32 : NPY_FLOAT64;
  return check_written(self, fseek(self->file, 0, SEEK_SET) == 0 &&
                                 npy_write_header(self->file, self->levels ? NPY_INT64 : type,
                                                  shape, G_N_ELEMENTS(shape)));
}

static char *describe_rows(const arklt_grid *grid) {
  return g_strdup_printf("rows of %u %ux%u blocks of float%zu", grid->columns, grid->block_width,
                         grid->block_height, 8 * arklt_precision_size(grid->precision));
}

static gboolean fits(const array_file *self, const file_packet *packet) {
  if ((guint)self->plane >= packet->header->plane_count) {
    report_error(STATUS_FAILED,
                 "--plane %d is above %u, the last plane of packet %" G_GUINT64_FORMAT, self->plane,
                 packet->header->plane_count - 1, packet->index);
    return FALSE;
  }
  const arklt_grid *grid = &packet->header->planes[self->plane].grid;
  if (!self->rows ||
      (grid->columns == self->grid.columns && grid->block_width == self->grid.block_width &&
       grid->block_height == self->grid.block_height && grid->precision == self->grid.precision))
    return TRUE;
  g_autofree char *these = describe_rows(grid);
  g_autofree char *earlier = describe_rows(&self->grid);
  report_error(STATUS_FAILED,
               "packet %" G_GUINT64_FORMAT
               " has %s, which cannot join %s; choose one with --packet",
               packet->index, these, earlier);
  return FALSE;
}

static gboolean export_packet(const file_packet *packet, gpointer context) {
  array_file *self = context;
  self->packets++;
  if (self->wanted_packet != ALL_PACKETS && packet->index != (guint64)self->wanted_packet)
    return TRUE;
  const void *values =
      fits(self, packet) ? packet_plane_values(packet, (guint)self->plane, self->levels) : NULL;
  self->failed = !values;
  if (self->failed)
    return FALSE;
  const arklt_packet_plane *plane = &packet->header->planes[self->plane];
  if (!self->rows) {
    self->grid = plane->grid;
    write_header(self);
  }
  self->rows += plane->grid.rows;
  const size_t size = arklt_precision_size(plane->grid.precision);
  const size_t count = plane->grid.size / size;
  check_written(self,
                fwrite(values, self->levels ? sizeof(int64_t) : size, count, self->file) == count);
  return !self->failed && self->wanted_packet == ALL_PACKETS;
}

/* The whole packets of a damaged file are still written. */
static exit_status export_file(array_file *self, const char *input) {
  const exit_status status = read_packets(input, TRUE, export_packet, self);
  if (!self->failed && !self->rows && self->packets)
    report_error(STATUS_FAILED,
                 "--packet %" G_GINT64_FORMAT " is above %" G_GUINT64_FORMAT
                 ", the last packet of %s",
                 self->wanted_packet, self->packets - 1, input);
  self->failed |= !self->rows;
  if (!self->failed)
    write_header(self);
  return status;
}

/* The header is written again at the end, so the output must be a regular file. */
static exit_status export_safely(array_file *self, char *const *inputs) {
  g_autoptr(GError) error = NULL;
  output_file output;
  if (g_file_test(self->path, G_FILE_TEST_EXISTS) &&
      !g_file_test(self->path, G_FILE_TEST_IS_REGULAR))
    return report_error(STATUS_FAILED, "cannot write %s: it is not a regular file", self->path);
  if (!output_check_array(self->path, inputs, &error) || !output_open(&output, self->path, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  if (ftell(output.file) != 0 || fcntl(fileno(output.file), F_GETFL) & O_APPEND) {
    output_discard(&output);
    return report_error(STATUS_FAILED, "cannot write %s: an array cannot be appended", self->path);
  }
  self->file = output.file;
  const exit_status status = export_file(self, inputs[0]);
  if (self->failed) {
    output_discard(&output);
    return STATUS_FAILED;
  }
  if (!output_commit(&output, status != STATUS_DONE, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  return status;
}

exit_status command_export(int argc, char **argv) {
  array_file self = {.wanted_packet = ALL_PACKETS};
  const GOptionEntry options[] = {
      {"packet", 0, 0, G_OPTION_ARG_INT64, &self.wanted_packet,
       "Only this packet, from 0 (default: all, joined along the first axis)", "K"},
      {"plane", 0, 0, G_OPTION_ARG_INT, &self.plane,
       "The video component or audio channel (default: 0)", "P"},
      {"levels", 0, 0, G_OPTION_ARG_NONE, &self.levels,
       "Write the integer levels of coded packets instead", NULL},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &self.path, "The file to write", "OUT.npy"},
      G_OPTION_ENTRY_NULL,
  };
  if (!report_parse_options("FILE -o OUT.npy",
                            "Writes the coefficients of an .arklt file as a NumPy array of the "
                            "shape\n(block rows, block columns, block height, block width).",
                            options, &argc, &argv))
    return STATUS_USAGE;
  if (argc != 2 || !self.path)
    return report_error(STATUS_USAGE, "give one file, and -o OUT.npy; try --help");
  if (self.wanted_packet < 0 && self.wanted_packet != ALL_PACKETS)
    return report_error(STATUS_USAGE, "--packet %" G_GINT64_FORMAT " is negative",
                        self.wanted_packet);
  if (self.plane < 0)
    return report_error(STATUS_USAGE, "--plane %d is negative", self.plane);
  return export_safely(&self, argv + 1);
}
