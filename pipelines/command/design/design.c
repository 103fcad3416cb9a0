/* arklt design: prints the constants of a transform. */
#include "command.h"
#include "print.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static const struct {
  void (*print)(const design_sheet *sheet);
  uint32_t matrix_limit;
} formats[] = {
    [FORMAT_TEXT] = {print_text, 1024},
    [FORMAT_JSON] = {print_json, 1024},
    [FORMAT_C] = {print_source, 0},
    [FORMAT_NPY] = {print_npy, 4096},
};

static exit_status fit_format(design_request *request) {
  const uint32_t limit = formats[request->format].matrix_limit;
  if (request->format == FORMAT_NPY && request->size > limit)
    return report_error(STATUS_USAGE, "--size %u is above %u, the limit for npy", request->size,
                        limit);
  if (request->format != FORMAT_C || !request_may_be_fast(request))
    return STATUS_DONE;
  if (request->form == ARKLT_FORM_FAST || request->size > ARKLT_MAX_QUADRATIC_SIZE)
    return report_error(
        STATUS_USAGE,
        "at size %u, %s needs libarklt's FFT and multipole code and has no C of its "
        "own; the other forms have, up to size %d",
        request->size, request->name, ARKLT_MAX_QUADRATIC_SIZE);
  request->form = ARKLT_FORM_MERGED;
  request->name = arklt_form_name(request->form);
  return STATUS_DONE;
}

static exit_status redirect_output(const char *path) {
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  if (file < 0 || dup2(file, STDOUT_FILENO) < 0)
    return report_error(STATUS_FAILED, "cannot write '%s': %s", path, g_strerror(errno));
  if (file != STDOUT_FILENO)
    close(file);
  return STATUS_DONE;
}

static exit_status run_request(const design_request *request) {
  g_auto(design_sheet) sheet;
  const arklt_status status = sheet_fill(&sheet, request, formats[request->format].matrix_limit);
  if (status != ARKLT_OK)
    return report_error(status == ARKLT_ERROR_MEMORY ? STATUS_FAILED : STATUS_USAGE,
                        "%s at size %u: %s", request->name, request->size, arklt_strerror(status));
  if (request->output && redirect_output(request->output) != STATUS_DONE)
    return STATUS_FAILED;
  formats[request->format].print(&sheet);
  return STATUS_DONE;
}

exit_status command_design(int argc, char **argv) {
  design_request request;
  if (!request_parse(&request, argc, argv))
    return STATUS_USAGE;
  const exit_status status = fit_format(&request);
  return status == STATUS_DONE ? run_request(&request) : status;
}
