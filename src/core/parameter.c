/* Checking and parsing the value of one parameter. */
#include "core/parameter.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/context.h"

static int count_choices(const mdn_parameter *parameter)
{
    int count = 0;
    while (parameter->choices[count])
        count++;
    return count;
}

static bool accepts(const mdn_parameter *parameter, double value)
{
    if (parameter->kind != MDN_REAL && value != floor(value))
        return false;
    if (parameter->kind == MDN_CHOICE)
        return value >= 0 && value < count_choices(parameter);
    return value >= parameter->min && value <= parameter->max;
}

static mdn_status refuse(mdn_context *context, const mdn_parameter *parameter, const char *text)
{
    char accepted[256] = "";
    if (parameter->kind == MDN_CHOICE)
        for (int i = 0, count = count_choices(parameter); i < count; i++) {
            const size_t used = strlen(accepted);
            const char *joint = i + 1 == count ? " or " : ", ";
            snprintf(accepted + used, sizeof accepted - used, "%s%s", i > 0 ? joint : "",
                     parameter->choices[i]);
        }
    else if (parameter->kind == MDN_INTEGER)
        snprintf(accepted, sizeof accepted, "a whole number from %.0f to %.0f", parameter->min,
                 parameter->max);
    else
        snprintf(accepted, sizeof accepted, "a %snumber such as %s, from %g to %g",
                 parameter->min > 0 ? "positive " : "", parameter->max > 1 ? "1.5" : "0.5",
                 parameter->min, parameter->max);
    return MDN_FAIL(context, MDN_BAD_ARGUMENT, "%s takes %s, not '%s'", parameter->name, accepted,
                    text);
}

mdn_status mdn_check_value(mdn_context *context, const mdn_parameter *parameter, double value)
{
    if (accepts(parameter, value))
        return MDN_OK;
    char text[32];
    snprintf(text, sizeof text, "%g", value);
    return refuse(context, parameter, text);
}

/* NaN unless all of the text is a number with a decimal point. */
static double parse_number(const char *text)
{
    const locale_t plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    if (!plain)
        return NAN;
    char *end;
    const double value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && *end == '\0' ? value : NAN;
}

static double parse_choice(const mdn_parameter *parameter, const char *text)
{
    for (int i = 0; parameter->choices[i]; i++)
        if (strcmp(parameter->choices[i], text) == 0)
            return i;
    return NAN;
}

mdn_status mdn_parameter_parse(mdn_context *context, const mdn_parameter *parameter,
                               const char *text, double *value)
{
    const double parsed =
        parameter->kind == MDN_CHOICE ? parse_choice(parameter, text) : parse_number(text);
    if (!accepts(parameter, parsed))
        return refuse(context, parameter, text);
    *value = parsed;
    return MDN_OK;
}
