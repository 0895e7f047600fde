"""Global block matching against NumPy, and the motion simulator against NumPy and SciPy."""

import numpy as np
import pytest
from conftest import COLIN27, OBLIQUE, assert_refused, call, load, rician, run, save
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage
from scipy.spatial.transform import Rotation


def patches_of(image):
    """In the order of a file's voxels."""
    windows = sliding_window_view(np.pad(image, 1, "edge"), (3, 3, 3))
    return windows.transpose(2, 1, 0, 3, 4, 5).reshape(-1, 27)


def by_the_paper(images, index_of, shortlist, matches):
    levels = [np.floor(255 * (x - x.min()) / np.ptp(x) + 0.5001) for x in images]
    patches = np.hstack([patches_of(x) for x in levels])
    order = np.argsort(index_of(patches), kind="stable")
    gaussian = np.exp(-0.5 * ((np.indices((3, 3, 3)) - 1) ** 2).sum(0))
    sums, weights = np.zeros((2, *np.add(images[0].shape, 2)))
    for place, target in enumerate(order):
        start = np.clip(place - shortlist // 2, 0, len(order) - shortlist)
        others = np.delete(order[start : start + shortlist], place - start)
        ssd = ((patches[others] - patches[target]) ** 2).sum(1)
        best = np.argsort(ssd, kind="stable")[:matches]
        weight = 1 / (ssd[best] + 1e-6)
        box = tuple(slice(i, i + 3) for i in np.unravel_index(target, images[0].shape, order="F"))
        sums[box] += gaussian * (weight @ patches[others[best], :27]).reshape(3, 3, 3)
        weights[box] += gaussian * weight.sum()
    return images[0].min() + np.ptp(images[0]) / 255 * (sums / weights)[1:-1, 1:-1, 1:-1]


def along_first_component(patches):
    axis = np.linalg.eigh(np.cov(patches.T))[1][:, -1]
    return patches @ axis * np.sign(axis[:27].sum())


@pytest.mark.parametrize("channels", [0, 2])
@pytest.mark.parametrize(
    ("index", "index_of"), [("mean", lambda p: p.sum(1)), ("pca", along_first_component)]
)
def test_gab_is_the_papers_recipe(random, channels, index, index_of):
    smooth = ndimage.gaussian_filter(random.normal(size=(12, 9, 7)), 1.5)
    images = [
        (scale * (smooth + random.normal(0, 0.03, smooth.shape))).astype(np.float32)
        for scale in (100, -3, 2000)[: 1 + channels]
    ]
    files = [save(f"{i}.nii", image) for i, image in enumerate(images)]
    options = [word for name in files[1:] for word in ("--channel", name)]
    report = run("gab", files[0], "out.nii", "--index", index, "--shortlist", 101, *options)
    assert (report["channels"], report["matches"]) == (channels, 30)
    expected = by_the_paper([x.astype(float) for x in images], index_of, 101, 30)
    np.testing.assert_allclose(load("out.nii")[0], expected, atol=1e-4 * np.ptp(images[0]))


def test_a_stripped_scan_of_whole_numbers_keeps_its_zeros_and_scales_exactly(random):
    truth = load(COLIN27)[0][40:120, 60:120, 80:92]
    image = np.rint(rician(truth, 5, random)).clip(0, 102) * (truth > 50)  # 2.5 levels a step
    results = []
    for factor in (1, 1e-6, 1e6):
        run("gab", save("in.nii", image * factor), "out.nii")
        results.append(load("out.nii")[0] / factor)
        np.testing.assert_allclose(results[-1], results[0], atol=1e-4)
    np.testing.assert_array_equal(results[0] == 0, image == 0)
    assert abs(results[0] - image).mean() > 1
    assert run("sigma", save("in.nii", image))["sigma"] == pytest.approx(
        5, rel=0.2
    )  # though clipped


def test_a_channel_on_another_grid_is_refused_with_both_grids(data):
    save("in.nii", data)
    save("small.nii", data[1:])
    save("turned.nii", data, OBLIQUE)
    words = ["gab", "in.nii", "out.nii", "--channel", "in.nii", "--channel"]
    assert_refused([*words, "small.nii"], "channel 2", "sizes", "12x10x7", "13x10x7")
    assert_refused([*words, "turned.nii"], "positions", "0.8x1.1x2.5 mm", "1x1x1 mm")
    assert_refused([*words, "lost.nii"], "lost.nii")
    assert_refused(["nlm", *words[1:-1]], "--channel", status=2)


@pytest.mark.parametrize("shape", [(23, 20, 11), (16, 17, 12)])
@pytest.mark.parametrize(("planes", "axis"), [("sagittal", 0), ("coronal", 1), ("axial", 2)])
def test_motion_mixes_the_k_space_of_two_poses(random, shape, planes, axis):
    image = np.pad(random.uniform(0, 100, np.subtract(shape, 2)), 1).astype(np.float32)
    save("in.nii", image, OBLIQUE)
    options = ["--rotate", "9,-4,6", "--centre", "8,9.5,5", "--planes", planes, "--share", 0.4]
    run("motion", "in.nii", "out.nii", *options)

    turn = Rotation.from_euler("xyz", [9, -4, 6], degrees=True).as_matrix()
    back = np.linalg.inv(OBLIQUE[:3, :3]) @ turn.T @ OBLIQUE[:3, :3]
    centre = np.array([8, 9.5, 5])
    turned = ndimage.affine_transform(image, back, centre - back @ centre, order=1)
    still, moved = (np.fft.fftshift(np.fft.fftn(x)) for x in (image, 2 * turned))
    is_moved = np.indices(shape)[axis] < round(0.4 * shape[axis])
    expected = abs(np.fft.ifftn(np.fft.ifftshift(np.where(is_moved, moved, still))))
    np.testing.assert_allclose(load("out.nii")[0], expected, atol=2e-3)


def test_motion_finds_the_planes_however_the_axes_are_stored(data):
    save("a.nii", data)
    save("b.nii", data.transpose(2, 0, 1), np.eye(4)[:, [2, 0, 1, 3]])
    for name in "ab":
        run("motion", f"{name}.nii", f"{name}-out.nii")
    first, second = load("a-out.nii")[0], load("b-out.nii")[0]
    np.testing.assert_allclose(second, first.transpose(2, 0, 1), atol=2e-3)
    assert abs(first - data).mean() > 5


def test_motion_keeps_a_nan_in_its_place_and_names_a_bad_option(data):
    data[5, 5, 3] = np.nan
    run("motion", save("in.nii", data), "out.nii")
    np.testing.assert_array_equal(np.isnan(load("out.nii")[0]), np.isnan(data))
    assert "out of the grid" not in call("motion", "in.nii", "out.nii").stderr
    flat = save("flat.nii", np.ones((80, 80, 1)))
    assert "out of the grid" in call("motion", flat, "out.nii").stderr
    for option, value in [("rotate", "1,2"), ("rotate", "1,2,3,4"), ("centre", "1,nan,3")]:
        words = ["motion", "in.nii", "bad.nii", f"--{option}", value]
        assert_refused(words, f"--{option} takes three numbers", status=2)
    assert_refused(["motion", "in.nii", "bad.nii", "--share", 2], "--share", status=2)


def test_a_rounding_error_below_zero_leaves_the_air_out_as_before(random):
    truth = np.pad(np.full((8, 8, 8), 100.0), 6)
    noisy = rician(truth, 2, random)
    noisy[0, 0, 0] = -1e-6
    run("gab", save("in.nii", noisy), "out.nii", "--index", "mean", "--sigma", 5)
    np.testing.assert_array_equal(load("out.nii")[0][:3], load("in.nii")[0][:3])
