/* The flow line class. */
#include "transform/line.h"

const arklt_line_class arklt_flow_line = {0};
