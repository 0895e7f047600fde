/* The steps of BrainWeb's recipe. The oracles set it beside BrainWeb's own scans. */
#include "support.h"

static mdn_volume *simulated(const mdn_volume *truth, mdn_recipe recipe)
{
    mdn_volume *scan;
    assert_ok(mdn_simulate(&context, truth, &recipe, &scan));
    return keep(scan);
}

TEST(a_thick_slice_is_the_mean_around_its_centre)
{
    mdn_volume *ramp = constant_volume((mdn_shape){1, 1, 28}, 1, NULL, 0);
    for (int z = 0; z < 28; z++)
        ramp->voxels[z] = (float)z;
    const mdn_volume *scan = simulated(ramp, (mdn_recipe){.slice_thickness = 9});
    assert_int_equal(scan->shape.nz, 3);
    assert_near(scan->voxels[0], 2, 0);
    assert_near(scan->voxels[1], 9, 0);
    assert_near(scan->voxels[2], 18, 0);
    assert_near(mdn_describe(scan).spacing[2], 9, 1e-12);
}

TEST(the_rf_field_is_linear_in_its_percentage)
{
    const mdn_volume *flat = constant_volume((mdn_shape){40, 40, 40}, 1, NULL, 100);
    mdn_range range;
    assert_ok(mdn_volume_range(&context, simulated(flat, (mdn_recipe){.rf_percent = 40}), &range));
    assert_near(range.max, 120, 0.1);
    assert_near(range.min, 80, 2);
    const mdn_volume *rf20 = constant_volume(flat->shape, 1, NULL, 93);
    assert_near(simulated(flat, (mdn_recipe){.rf_percent = 40, .truth_rf20 = rf20})->voxels[5], 86,
                0);
}

TEST(noise_is_a_percentage_of_the_brightest_tissue)
{
    const mdn_volume *air = constant_volume((mdn_shape){50, 50, 50}, 1, NULL, 0);
    double mse;
    assert_ok(mdn_mse(&context, air,
                      simulated(air, (mdn_recipe){.noise_percent = 3, .brightest_tissue = 700}),
                      NULL, &mse));
    assert_near(sqrt(mse / 2), 21, 0.1);
    mdn_volume *scan;
    assert_fails(mdn_simulate(&context, air, &(mdn_recipe){.noise_percent = 3}, &scan),
                 MDN_BAD_ARGUMENT, "brightest");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUN(a_thick_slice_is_the_mean_around_its_centre),
        RUN(the_rf_field_is_linear_in_its_percentage),
        RUN(noise_is_a_percentage_of_the_brightest_tissue),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
