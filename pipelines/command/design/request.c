/* Reads and checks the options of arklt design. */
#include "request.h"

#include "command.h"

#include <arklt/design.h>
#include <arklt/lifting.h>

#include <string.h>
#include <unistd.h>

#define DEFAULT_MATRIX_BITS 8
#define MAX_LEVELS 16

#define REFUSE(...) (report_error(STATUS_USAGE, __VA_ARGS__), FALSE)

typedef struct {
  const char *size;
  const char *rho;
  const char *form;
  const char *format;
  const char *bits;
  const char *levels;
  const char *tolerance;
  const char *precision;
} option_texts;

static const struct {
  const char *name;
  design_subject subject;
  arklt_baseline baseline;
} others[] = {
    {.name = "lifting", .subject = SUBJECT_LIFTING},
    {.name = "integer", .subject = SUBJECT_INTEGER},
    {"chen", SUBJECT_BASELINE, ARKLT_BASELINE_CHEN},
    {"chen3", SUBJECT_BASELINE, ARKLT_BASELINE_CHEN_THREE},
    {"loeffler", SUBJECT_BASELINE, ARKLT_BASELINE_LOEFFLER},
};

/* This function and the next two leave `value` alone if the option was not given. */
static gboolean read_count(const char *option, const char *text, uint32_t min, uint32_t max,
                           uint32_t *value) {
  guint64 number = *value;
  if (text && !g_ascii_string_to_unsigned(text, 10, min, max, &number, NULL))
    return REFUSE("--%s '%s' is not a whole number from %u to %u", option, text, min, max);
  *value = (uint32_t)number;
  return TRUE;
}

static gboolean read_real(const char *option, const char *text, double min, double max,
                          double *value) {
  if (!text)
    return TRUE;
  char *end;
  *value = g_ascii_strtod(text, &end);
  return (end != text && !*end && *value >= min && *value <= max) ||
         REFUSE("--%s '%s' is not a number from %g to %g", option, text, min, max);
}

static gboolean read_choice(const char *option, const char *text, const char *const *names,
                            int *value) {
  if (!text)
    return TRUE;
  for (*value = 0; names[*value]; ++*value)
    if (strcmp(text, names[*value]) == 0)
      return TRUE;
  g_autofree char *known = g_strjoinv(", ", (char **)names);
  return REFUSE("--%s '%s' is none of %s", option, text, known);
}

static gboolean read_form(design_request *request, const char *text) {
  const char *names[ARKLT_FORM_COUNT + G_N_ELEMENTS(others) + 1] = {NULL};
  for (size_t i = 0; i + 1 < G_N_ELEMENTS(names); i++)
    names[i] =
        i < ARKLT_FORM_COUNT ? arklt_form_name((arklt_form)i) : others[i - ARKLT_FORM_COUNT].name;
  int index = ARKLT_FORM_AUTO;
  if (!read_choice("form", text, names, &index))
    return FALSE;
  request->name = names[index];
  if (index < ARKLT_FORM_COUNT) {
    request->form = (arklt_form)index;
  } else {
    request->subject = others[index - ARKLT_FORM_COUNT].subject;
    request->baseline = others[index - ARKLT_FORM_COUNT].baseline;
  }
  return TRUE;
}

static gboolean read_format(design_request *request, const option_texts *texts) {
  static const char *const formats[] = {"text", "json", "c", "npy", NULL};
  static const char *const precisions[] = {"float", "double", NULL};
  int format = FORMAT_TEXT;
  int precision = ARKLT_PRECISION_DOUBLE;
  const gboolean known = read_choice("format", texts->format, formats, &format) &&
                         read_choice("precision", texts->precision, precisions, &precision);
  request->format = (design_format)format;
  request->precision = (arklt_precision)precision;
  return known;
}

static gboolean read_numbers(design_request *request, const option_texts *texts) {
  const bool lifting = request->subject == SUBJECT_LIFTING;
  if (!texts->size || (!texts->rho && request->subject != SUBJECT_BASELINE))
    return REFUSE("--%s is missing; try --help", texts->size ? "rho" : "size");
  request->rho = 1;
  request->bits = lifting ? ARKLT_DEFAULT_LIFTING_BITS : DEFAULT_MATRIX_BITS;
  return read_count("size", texts->size, 1, ARKLT_MAX_BLOCK_WIDTH, &request->size) &&
         read_real("rho", texts->rho, -1, 1, &request->rho) &&
         read_count("bits", texts->bits, lifting ? ARKLT_MIN_LIFTING_BITS : ARKLT_MIN_MATRIX_BITS,
                    lifting ? ARKLT_MAX_LIFTING_BITS : ARKLT_MAX_MATRIX_BITS, &request->bits) &&
         read_count("levels", texts->levels, 0, MAX_LEVELS, &request->levels) &&
         read_real("tolerance", texts->tolerance, ARKLT_MIN_TOLERANCE, ARKLT_MAX_TOLERANCE,
                   &request->tolerance);
}

bool request_may_be_fast(const design_request *request) {
  return request->subject == SUBJECT_FORM &&
         (request->form == ARKLT_FORM_AUTO || request->form == ARKLT_FORM_FAST);
}

static bool is_identifier(const char *text) {
  return *text && !g_ascii_isdigit(*text) &&
         !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_")];
}

static gboolean check_together(const design_request *request, const option_texts *texts) {
  const bool integers = request->subject == SUBJECT_LIFTING || request->subject == SUBJECT_INTEGER;
  if (texts->bits && !integers)
    return REFUSE("--bits is for lifting and integer, not for %s", request->name);
  if (texts->levels && request->form != ARKLT_FORM_RECURSIVE)
    return REFUSE("--levels is for recursive, not for %s", request->name);
  if (texts->tolerance && !request_may_be_fast(request))
    return REFUSE("--tolerance is for fast and auto, not for %s", request->name);
  if (texts->precision && integers)
    return REFUSE("--precision is not for %s, which computes in integers", request->name);
  if ((texts->precision || request->prefix) && request->format != FORMAT_C)
    return REFUSE("--%s is for --format c", request->prefix ? "prefix" : "precision");
  if (request->prefix && !is_identifier(request->prefix))
    return REFUSE("--prefix '%s' is not a C identifier", request->prefix);
  if (request->subject == SUBJECT_BASELINE && request->rho != 1)
    return REFUSE("%s is the DCT-II, whose rho is 1, not %s", request->name, texts->rho);
  if (request->baseline == ARKLT_BASELINE_LOEFFLER && request->size != 8)
    return REFUSE("loeffler has size 8 only, not %u", request->size);
  if (request->format == FORMAT_NPY && !request->output && isatty(STDOUT_FILENO))
    return REFUSE("npy is binary: name a file with --output, or redirect the output");
  return TRUE;
}

static gboolean read_texts(design_request *request, option_texts *texts, int argc, char **argv) {
  const GOptionEntry entries[] = {
      {"size", 0, 0, G_OPTION_ARG_STRING, &texts->size, "The length, 1 to 65536", "N"},
      {"rho", 0, 0, G_OPTION_ARG_STRING, &texts->rho, "The correlation, -1 to 1", "R"},
      {"form", 0, 0, G_OPTION_ARG_STRING, &texts->form, "One of those above (auto)", "F"},
      {"format", 0, 0, G_OPTION_ARG_STRING, &texts->format, "text, json, c or npy (text)",
       "FORMAT"},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &request->output, "Write here, not to stdout",
       "FILE"},
      {"bits", 0, 0, G_OPTION_ARG_STRING, &texts->bits,
       "integer: bits of an entry (8); lifting: fraction bits (14)", "B"},
      {"levels", 0, 0, G_OPTION_ARG_STRING, &texts->levels, "recursive: the most halvings (0: all)",
       "L"},
      {"tolerance", 0, 0, G_OPTION_ARG_STRING, &texts->tolerance,
       "fast: the relative error, 1e-12 to 1e-3 (the least)", "T"},
      {"precision", 0, 0, G_OPTION_ARG_STRING, &texts->precision, "c: float or double (double)",
       "TYPE"},
      {"prefix", 0, 0, G_OPTION_ARG_STRING, &request->prefix, "c: the start of each name (kltN)",
       "NAME"},
      G_OPTION_ENTRY_NULL,
  };
  return report_parse_options(
             "--size N --rho R",
             "Prints the matrix, the modes, the operation counts and the constants of a "
             "transform.\n\n"
             "Forms:              auto, dense, factored, givens, merged, scaled, recursive, fast\n"
             "In integers:        lifting (reversible), integer (a matrix as in HEVC and VVC)\n"
             "DCT-II, to compare: chen, chen3 (three multiplications a rotation), loeffler",
             entries, &argc, &argv) &&
         (argc == 1 || REFUSE("'%s' is not an option; try --help", argv[1]));
}

gboolean request_parse(design_request *request, int argc, char **argv) {
  *request = (design_request){0};
  option_texts texts = {0};
  const gboolean valid = read_texts(request, &texts, argc, argv) &&
                         read_form(request, texts.form) && read_format(request, &texts) &&
                         read_numbers(request, &texts) && check_together(request, &texts);
  g_autofree char *prefix = g_strdup_printf("klt%u", request->size);
  if (!request->prefix)
    request->prefix = g_intern_string(prefix);
  return valid;
}
