#ifndef MDN_CORE_PARAMETER_H
#define MDN_CORE_PARAMETER_H

#include "mridenoise.h"

/* Its message tells what the parameter takes. */
mdn_status mdn_check_value(mdn_context *context, const mdn_parameter *parameter, double value);

#endif
