/* Setting and checking parameters by the method table. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/parameter.h"
#include "methods/method.h"

mdn_status mdn_settings_init(mdn_context *context, const char *method, mdn_settings *settings)
{
    *settings = (mdn_settings){.method = mdn_method_named(method)};
    for (int i = 0; i < MDN_MAX_PARAMETERS; i++)
        settings->values[i] = NAN;
    if (!settings->method)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "there is no method '%s'", method);
    return MDN_OK;
}

static mdn_status find_parameter(mdn_context *context, const mdn_method *method, const char *name,
                                 int *index)
{
    for (*index = 0; *index < method->parameter_count; ++*index)
        if (strcmp(method->parameters[*index].name, name) == 0)
            return MDN_OK;
    return MDN_FAIL(context, MDN_BAD_ARGUMENT, "%s has no parameter '%s'", method->name, name);
}

mdn_status mdn_settings_set(mdn_context *context, mdn_settings *settings, const char *name,
                            double value)
{
    int index;
    MDN_TRY(find_parameter(context, settings->method, name, &index));
    MDN_TRY(mdn_check_value(context, &settings->method->parameters[index], value));
    settings->values[index] = value;
    return MDN_OK;
}

mdn_status mdn_settings_parse(mdn_context *context, mdn_settings *settings, const char *name,
                              const char *text)
{
    int index;
    MDN_TRY(find_parameter(context, settings->method, name, &index));
    return mdn_parameter_parse(context, &settings->method->parameters[index], text,
                               &settings->values[index]);
}

mdn_status mdn_settings_from_text(mdn_context *context, const char *text, mdn_settings *settings)
{
    char words[MDN_MESSAGE_SIZE], *rest = NULL;
    if (snprintf(words, sizeof words, "%s", text) >= (int)sizeof words)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "the settings' text is too long");
    const char *method = strtok_r(words, " \t", &rest);
    MDN_TRY(mdn_settings_init(context, method ? method : "", settings));
    for (char *word; (word = strtok_r(NULL, " \t", &rest));) {
        const char *name = strsep(&word, "=");
        if (!word)
            return MDN_FAIL(context, MDN_BAD_ARGUMENT, "'%s' is not of the form NAME=VALUE", name);
        MDN_TRY(mdn_settings_parse(context, settings, name, word));
    }
    return MDN_OK;
}

mdn_status mdn_check_settings(mdn_context *context, const mdn_settings *settings)
{
    if (!settings->method)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "the settings name no method");
    if (!(settings->sigma >= 0 && settings->sigma <= MDN_LARGEST))
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "sigma must be from 0 to %g, not %g",
                        MDN_LARGEST, settings->sigma);
    for (int i = 0; i < settings->method->parameter_count; i++)
        if (!isnan(settings->values[i]))
            MDN_TRY(
                mdn_check_value(context, &settings->method->parameters[i], settings->values[i]));
    return MDN_OK;
}
