/* The one table of forms: their names, their limits, and the code that runs them. */
#pragma once

#include "transform/line.h"

/* Whether a form takes this size. */
arklt_status arklt_form_check(arklt_form form, uint32_t size);

/* Replaces `auto` in the config, checks the form against the size, and names its class. */
arklt_status arklt_form_resolve(arklt_line_config *config, const arklt_line_class **class);
