/* arklt design: prints the constants of a transform. */
#include "command.h"
#include "output.h"
#include "print.h"

#include <errno.h>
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

/* The printers write to stdout, so that is pointed at the new file. */
static gboolean print_to_file(const design_sheet *sheet, GError **error) {
  output_file output;
  if (!output_open(&output, sheet->request->output, error))
    return FALSE;
  const gboolean redirected = dup2(fileno(output.file), STDOUT_FILENO) >= 0;
  if (redirected)
    formats[sheet->request->format].print(sheet);
  if (redirected && fflush(stdout) == 0 && !ferror(stdout))
    return output_commit(&output, FALSE, error);
  fail(error, "cannot write %s: %s", output.path, g_strerror(errno));
  clearerr(stdout);
  output_discard(&output);
  return FALSE;
}

static exit_status run_request(const design_request *request) {
  g_auto(design_sheet) sheet;
  const arklt_status status = sheet_fill(&sheet, request, formats[request->format].matrix_limit);
  if (status != ARKLT_OK)
    return report_error(status == ARKLT_ERROR_MEMORY ? STATUS_FAILED : STATUS_USAGE,
                        "%s at size %u: %s", request->name, request->size, arklt_strerror(status));
  g_autoptr(GError) error = NULL;
  if (!request->output)
    formats[request->format].print(&sheet);
  else if (!print_to_file(&sheet, &error))
    return report_error(STATUS_FAILED, "%s", error->message);
  return STATUS_DONE;
}

exit_status command_design(int argc, char **argv) {
  design_request request;
  if (!request_parse(&request, argc, argv))
    return STATUS_USAGE;
  const exit_status status = fit_format(&request);
  return status == STATUS_DONE ? run_request(&request) : status;
}
