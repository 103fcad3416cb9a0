/* Runs the experiment on every stream of one file. */
#pragma once

#include "../media/layout.h"
#include "result.h"

/* Never NULL: the result holds either planes or a failure. */
file_result *experiment_run(const char *path, const media_layout *raw,
                            const experiment_settings *settings);
