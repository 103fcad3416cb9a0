/* The commands. Each takes its own name as argv[0] and returns the exit status. */
#pragma once

typedef enum {
  STATUS_DONE = 0,
  STATUS_FAILED = 1,
  STATUS_USAGE = 2,
} exit_status;

exit_status command_info(int argc, char **argv);
exit_status command_export(int argc, char **argv);
exit_status command_design(int argc, char **argv);
exit_status command_compare(int argc, char **argv);
exit_status command_roundtrip(int argc, char **argv);
