/* A volume of six frames as a field of tensors. */
#ifndef MDN_TENSOR_FIELD_H
#define MDN_TENSOR_FIELD_H

#include <math.h>

#include "core/symmetric.h"
#include "mridenoise.h"

typedef struct {
    float *entries[MDN_ENTRIES];
} mdn_field;

/* Refuses what is no tensor field, and replaces the default order with the one that it states. */
mdn_status mdn_settle_order(mdn_context *context, const mdn_volume *tensors,
                            mdn_tensor_order *order);
int mdn_entry_in(mdn_tensor_order order, size_t frame);
mdn_field mdn_field_of(const mdn_volume *tensors, mdn_tensor_order order);

/* Zeros on the grid of `model`. */
mdn_status mdn_tensors_like(mdn_context *context, const mdn_volume *model, mdn_tensor_order order,
                            mdn_volume **tensors);

typedef struct {
    double m[3][3];
} mdn_turn;

/* From the axes that tensors in one order refer to, to those of another. */
mdn_turn mdn_turn_between(const mdn_volume *volume, mdn_tensor_order from, mdn_tensor_order to);

/* False if an entry is not finite. */
static inline bool mdn_tensor_at(const mdn_field *field, size_t at, double tensor[MDN_ENTRIES])
{
    double sum = 0;
    for (int k = 0; k < MDN_ENTRIES; k++)
        sum += tensor[k] = field->entries[k][at];
    return isfinite(sum);
}

static inline void mdn_set_tensor(const mdn_field *field, size_t at,
                                  const double tensor[MDN_ENTRIES])
{
    for (int k = 0; k < MDN_ENTRIES; k++)
        field->entries[k][at] = (float)tensor[k];
}

#endif
