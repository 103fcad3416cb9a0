/* The arklt command: hands the arguments to one of its commands. */
#include "command.h"

#include <arklt/status.h>

#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

static const struct {
  const char *name;
  exit_status (*run)(int argc, char **argv);
  const char *summary;
} commands[] = {
    {"roundtrip", command_roundtrip, "Run media through both elements and compare the result"},
    {"compare", command_compare, "Measure rate and distortion against the DCT"},
    {"codecs", command_codecs, "Measure real bytes and time against other coders"},
    {"design", command_design, "Print the constants of a transform"},
    {"info", command_info, "Describe the packets of an .arklt file"},
    {"export", command_export, "Write the coefficients of an .arklt file as a NumPy array"},
};

static void print_usage(FILE *to) {
  fputs("Usage: arklt COMMAND [OPTION...]\n\n"
        "The exact Karhunen-Loeve transform of an AR(1) source.\n\nCommands:\n",
        to);
  for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
    fprintf(to, "  %-10s %s\n", commands[i].name, commands[i].summary);
  fputs("\n'arklt COMMAND --help' gives a command's options, 'arklt --version' the version.\n", to);
}

static exit_status dispatch(int argc, char **argv) {
  if (argc < 2) {
    print_usage(stderr);
    return STATUS_USAGE;
  }
  if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
    print_usage(stdout);
    return STATUS_DONE;
  }
  if (strcmp(argv[1], "--version") == 0) {
    printf("arklt %s\n", arklt_version());
    return STATUS_DONE;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
    if (strcmp(argv[1], commands[i].name) == 0) {
      g_autofree char *name = g_strconcat("arklt ", argv[1], NULL);
      g_set_prgname(name);
      return commands[i].run(argc - 1, argv + 1);
    }
  return report_error(STATUS_USAGE, "there is no command '%s'; try --help", argv[1]);
}

int main(int argc, char **argv) {
  /* Only the character set follows the locale: numbers are the same everywhere. */
  setlocale(LC_CTYPE, "");
  g_set_prgname("arklt");
  const exit_status status = dispatch(argc, argv);
  if (fflush(stdout) != 0 || ferror(stdout))
    return (int)report_error(STATUS_FAILED, "cannot write the output: %s", g_strerror(errno));
  return (int)status;
}
