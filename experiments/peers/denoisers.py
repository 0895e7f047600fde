"""Each denoiser, with the settings of which its best counts. Ours and ANTs are told only that the
noise is Rician. The other peers get the image divided by its true sigma."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import rician
from images import Case, Lab, Voxels, voxels_of, write
from timing import THREADS, run_ants

Form = Callable[[float], tuple[Voxels, float]]  # takes a strength; gives the result and its seconds
Filter = Callable[[Voxels, float], Any]  # takes an image in sigmas, and a strength

# Beside 1, as multiples of DIPY's sigma and of scikit-image's h.
STRENGTHS = {"dipy": (0.8, 1.2), "scikit-image": (2 / 3, 4 / 3)}


def by_ours(lab: Lab, case: Case, *words: str) -> tuple[Voxels, float]:
    """The time is that of the whole command."""
    write("noisy.nii", case.noisy, case.spacing)
    start = time.perf_counter()
    lab.run(words[0], "noisy.nii", "result.nii", "--noise", "rician", *words[1:])
    seconds = time.perf_counter() - start
    return voxels_of("result.nii"), seconds


def by_ants(python: str, case: Case, option: str, _strength: float) -> tuple[Voxels, float]:
    write("noisy.nii", case.noisy, case.spacing)
    seconds = run_ants(python, "noisy.nii", "result.nii", option)[0]
    return voxels_of("result.nii"), seconds


def by_function(case: Case, function: Filter, strength: float) -> tuple[Voxels, float]:
    start = time.perf_counter()
    result = function(case.noisy / case.sigma, strength) * case.sigma
    return result, time.perf_counter() - start


def by_slice(function: Filter, noisy: Voxels, strength: float) -> Voxels:
    return np.dstack([function(plane, strength) for plane in np.dsplit(noisy, noisy.shape[2])])


def dipy_filters(is_thick: bool) -> list[Filter]:
    from dipy.denoise.nlmeans import nlmeans

    # The blockwise method searches within patch_radius, and the classic one within block_radius.
    forms = ("blockwise", 1, 2), ("blockwise", 3, 1), ("classic", 1, 3), ("classic", 1, 4)
    filters: list[Filter] = [
        partial(nlmeans, method=method, patch_radius=patch, block_radius=block, num_threads=THREADS)
        for method, patch, block in forms
    ]
    return [*filters, partial(by_slice, filters[2])] if is_thick else filters


def scikit_filters(is_thick: bool) -> list[Filter]:
    from skimage.restoration import denoise_nl_means

    def denoise(noisy: Voxels, strength: float) -> Voxels:
        h = 0.6 * strength
        means = partial(denoise_nl_means, patch_size=5, h=h, sigma=1, preserve_range=True)
        if is_thick:
            return rician.without_bias(np.array([means(p, patch_distance=5) for p in noisy.T]).T)
        return rician.without_bias(means(noisy, patch_distance=3))

    return [denoise]


def bm4d_filters(is_thick: bool) -> list[Filter]:
    import bm4d

    def denoise(profile: str, noisy: Voxels, strength: float) -> Voxels:
        return rician.restored(bm4d.bm4d(rician.stabilised(noisy), strength, profile))

    return [partial(denoise, profile) for profile in (["np", "8x8"] if is_thick else ["np"])]


def forms_of(method: str, lab: Lab, case: Case, ants_python: str) -> list[Form]:
    is_thick = case.spacing[2] > 1
    if method == "none":
        return [lambda _: (case.noisy, 0)]
    if method in ("fast", "default", "best"):
        return [lambda _: by_ours(lab, case, "auto", "--preset", method)]
    if method == "ants":
        options = ["--radius=2", "--radius=1", *(["--by-slice"] if is_thick else [])]
        return [partial(by_ants, ants_python, case, option) for option in options]
    filters = {"dipy": dipy_filters, "scikit-image": scikit_filters, "bm4d": bm4d_filters}
    if method in filters:
        return [partial(by_function, case, function) for function in filters[method](is_thick)]
    return [lambda _: by_ours(lab, case, method)]
