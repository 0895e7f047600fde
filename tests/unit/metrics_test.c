/* The metrics against closed forms. */
#include "support.h"

static const mdn_shape SHAPE = {21, 14, 13};

TEST(two_constants_have_the_scores_of_their_difference)
{
    mdn_scores scores;
    assert_ok(mdn_compare(&context, constant_volume(SHAPE, 2, NULL, 30),
                          constant_volume(SHAPE, 2, NULL, 40), NULL, 1000, &scores));
    assert_near(scores.mse, 100, 0);
    assert_near(scores.psnr, 40, 1e-12);
    assert_near(scores.mssim, (2400.0 + 100) / (900 + 1600 + 100), 1e-6);
}

TEST(an_image_equals_itself)
{
    const mdn_volume *images[] = {random_volume(SHAPE, 1, NULL),
                                  constant_volume(SHAPE, 1, NULL, 0)};
    for (int i = 0; i < 2; i++) {
        mdn_scores scores;
        assert_ok(mdn_compare(&context, images[i], images[i], NULL, 0, &scores));
        assert_near(scores.mse, 0, 0);
        assert_true(isinf(scores.psnr));
        assert_near(scores.mssim, 1, 1e-7);
    }
}

TEST(a_large_offset_costs_no_precision)
{
    mdn_volume *a = random_volume(SHAPE, 1, NULL), *b = random_volume(SHAPE, 1, NULL);
    for (size_t i = 0; i < mdn_volume_count(a); i++) {
        a->voxels[i] += 5000;
        b->voxels[i] += 5000;
    }
    mdn_scores scores, expected;
    assert_ok(mdn_compare(&context, a, b, NULL, 0, &scores));
    context.backend = MDN_BACKEND_REFERENCE;
    assert_ok(mdn_compare(&context, a, b, NULL, 0, &expected));
    assert_near(scores.mssim, expected.mssim, 1e-5);
}

TEST(a_comparison_fails_on_nan_and_on_other_sizes)
{
    mdn_volume *good = random_volume(SHAPE, 1, NULL), *bad = copy_of(good);
    bad->voxels[mdn_volume_count(bad) - 1] = NAN;
    mdn_scores scores;
    assert_fails(mdn_compare(&context, good, bad, NULL, 0, &scores), MDN_BAD_INPUT,
                 "image has NaN");
    assert_fails(mdn_compare(&context, bad, good, NULL, 0, &scores), MDN_BAD_INPUT,
                 "reference has NaN");
    assert_fails(mdn_compare(&context, good, random_volume(SHAPE, 2, NULL), NULL, 0, &scores),
                 MDN_BAD_INPUT, "21x14x13x2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUN(two_constants_have_the_scores_of_their_difference),
        RUN(an_image_equals_itself),
        RUN(a_large_offset_costs_no_precision),
        RUN(a_comparison_fails_on_nan_and_on_other_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
