"""What the benchmark times: each job of ours, its peer, and how their results are compared."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import version
from typing import Any

import nibabel as nib
import numpy as np
import SimpleITK as sitk
from dipy.denoise.nlmeans import nlmeans
from numpy.typing import NDArray
from skimage.metrics import structural_similarity
from skimage.restoration import denoise_nl_means
from timing import THREADS, run, run_ants

PEAK = 255
SIGMA = 10
SIGMA_D = 0.8  # ITK's radius is ceil(2.5 sigma_d), which is then 2
SIGMA_R = 25
STEPS = 20
TIME_STEP = 0.0625  # the largest that ITK holds to be stable
WINDOW = 3
PATCH = 2
SSIM_RADIUS = 5
STACK_SLICES = 1000
HEADS = 4
TENSOR_STEPS = 100


@dataclass(frozen=True)
class Job:
    name: str
    words: list[str]
    peer: str
    run_peer: Callable[[], tuple[float, Any]]  # gives its seconds and its result
    # Raises if the peer's result is not ours. None where the formulas differ.
    check: Callable[[Any], None] | None = None
    origin: str = "stand-in"
    is_whole: bool = False  # our time has the files and the estimate of the noise too


def named(package: str) -> str:
    return f"{package} {version(package)}"


def timed(function: Callable[..., Any], *arguments: object, **options: object) -> tuple[float, Any]:
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def nlm_words(patch: int, weights: str) -> list[str]:
    options = f"--window {WINDOW} --patch {patch} --h {SIGMA} --weights {weights}"
    return f"nlm noisy.nii out.nii.gz {options}".split()


def own_seconds(command: str, words: list[str]) -> tuple[float, None]:
    return run(command, words)[0]["filter_seconds"], None


def z_first(path: str) -> NDArray[np.float32]:
    """The voxels as ITK has them. ITK itself would read NAME.nii in place of NAME.nii.gz."""
    return np.ascontiguousarray(nib.Nifti1Image.from_filename(path).get_fdata(dtype=np.float32).T)


def require_within(difference: float, tolerance: float, what: str) -> None:
    if not abs(difference) <= tolerance:
        sys.exit(f"{what} differs from its peer by {difference:g}")


def check_bilateral(theirs: sitk.Image) -> None:
    # ITK looks its range weights up in a table of 100 steps, and cuts them off at 4 sigma.
    difference = sitk.GetArrayFromImage(theirs) - z_first("out.nii.gz")
    require_within(float(np.sqrt(np.mean(difference**2))), 0.01 * SIGMA, "the bilateral filter")


def check_mssim(command: str, theirs: float) -> None:
    # scikit-image leaves out the border, where the window overhangs.
    inside = np.zeros_like(z_first("noisy.nii"))
    inside[(slice(SSIM_RADIUS, -SSIM_RADIUS),) * 3] = 1
    mask = sitk.GetImageFromArray(inside)
    mask.CopyInformation(sitk.ReadImage("noisy.nii"))
    sitk.WriteImage(mask, "inside.nii")
    words = ["compare", "truth.nii", "noisy.nii", "--peak", str(PEAK), "--mask", "inside.nii"]
    require_within(run(command, words)[0]["mssim"] - theirs, 1e-4, "MSSIM")


def check_collateral(_: None) -> None:
    ours, reference = z_first("out.nii"), z_first("reference.nii")
    require_within(np.abs(ours - reference).max(), 1e-4 * PEAK, "the collateral filter")


def collateral_jobs(command: str) -> list[Job]:
    noisy = z_first("noisy.nii")
    stack = noisy[np.arange(STACK_SLICES) % len(noisy)]
    sitk.WriteImage(sitk.GetImageFromArray(stack), "stack.nii")
    given = f"--sigma-s 1 --sigma-r {SIGMA_R} --sigma-m 15 --beta 0.3"
    reference = "collateral stack.nii reference.nii --backend reference"
    return [
        Job(
            f"collateral on {STACK_SLICES} slices{suffix}",
            f"collateral stack.nii out.nii {options}".split(),
            "the scalar reference",
            partial(own_seconds, command, f"{reference} {options}".split()),
            check_collateral,
        )
        for suffix, options in (("", given), (" with its networks", ""))
    ]


@cache  # it takes minutes, so it runs once
def ants_seconds(python: str, *options: str) -> tuple[float, str]:
    return run_ants(python, "noisy.nii", *options)


def auto_jobs(command: str, ants_python: str) -> list[Job]:
    """ANTs' least search is faster than its default, and mostly no less accurate."""
    return [
        Job(
            f"the whole command at the preset {preset}",
            ["auto", "noisy.nii.gz", "out.nii.gz", "--preset", preset],
            f"ANTsPy {ants_seconds(ants_python)[1]}{suffix}",
            partial(ants_seconds, ants_python, *options),
            is_whole=True,
        )
        for suffix, options, presets in (
            ("", [], ["fast", "default", "best"]),
            (" at radius 1", ["--radius=1"], ["fast", "default"]),
        )
        for preset in presets
    ]


def gab_jobs(command: str, ants_python: str) -> list[Job]:
    heads = np.concatenate([z_first("truth.nii")] * HEADS)
    sitk.WriteImage(sitk.GetImageFromArray(heads), "heads.nii")
    run(command, ["add-noise", "heads.nii", "heads.nii", "--sigma", str(SIGMA)])
    words = ["gab", "noisy.nii", "out.nii.gz"]
    return [
        Job(
            "GAB-SOM on the head",
            words,
            f"ANTsPy {ants_seconds(ants_python)[1]}",
            partial(ants_seconds, ants_python),
        ),
        Job(
            "GAB-SOM on one head",
            words,
            f"the same on {HEADS}",
            partial(own_seconds, command, ["gab", "heads.nii", "out.nii"]),
        ),
    ]


@cache  # these take long, and so run once
def slow_tensors(command: str, words: str) -> tuple[float, float]:
    report = run(command, words.split())[0]
    return report["filter_seconds"], report["energy"]


def check_descent(_: float) -> None:
    ours, reference = z_first("out.nii"), z_first("reference.nii")
    require_within(np.abs(ours - reference).max(), 1e-4 * reference.max(), "the tensors' descent")


def check_energy(command: str, words: list[str], descents: float) -> None:
    if not run(command, words)[0]["energy"] <= descents:
        sys.exit("the fast solver stops above the descent's energy")


def tensor_jobs(command: str) -> list[Job]:
    for side in (64, 128):
        run(command, f"tensor-phantom tensors-{side}.nii --side {side} --snr 10".split())
    steps = f"--solver descent --iterations {TENSOR_STEPS}"
    reference = f"tensor-tv tensors-128.nii reference.nii {steps} --backend reference"
    fast = ["tensor-tv", "tensors-64.nii", "out.nii"]
    return [
        Job(
            f"{TENSOR_STEPS} steps of tensor-tv",
            f"tensor-tv tensors-128.nii out.nii {steps}".split(),
            "the scalar reference",
            partial(slow_tensors, command, reference),
            check_descent,
            "simulated",
        ),
        Job(
            "tensor-tv to its minimum",
            fast,
            "the paper's descent",
            partial(slow_tensors, command, " ".join(fast) + " --solver descent"),
            partial(check_energy, command, fast),
            "simulated",
        ),
    ]


def fastest_dipy(noisy: NDArray[np.float32]) -> tuple[float, None]:
    """Its blockwise method, which searches within patch_radius. The classic one is slower."""
    sizes = {"patch_radius": WINDOW, "block_radius": 1}
    options = {"method": "blockwise", "rician": False, "num_threads": THREADS}
    return timed(nlmeans, noisy, SIGMA, **sizes, **options)[0], None


def copy_by_nibabel() -> None:
    image = nib.Nifti1Image.from_filename("noisy.nii.gz")
    voxels = image.get_fdata(dtype=np.float32)
    nib.Nifti1Image(voxels, None, image.header).to_filename("theirs.nii.gz")


def check_copy(_: None) -> None:
    require_within(np.abs(z_first("out.nii.gz") - z_first("theirs.nii.gz")).max(), 0, "the copy")


def plan_jobs(command: str) -> list[Job]:
    noisy = sitk.ReadImage("noisy.nii", sitk.sitkFloat32)
    files = "noisy.nii out.nii.gz"
    diffusion = f"diffusion {files} --conductance pm1 --iterations {STEPS} --dt {TIME_STEP}"
    # ITK is fastest when it measures the mean gradient just once.
    itk_diffusion = partial(
        timed, sitk.GradientAnisotropicDiffusion, noisy, TIME_STEP, 1, STEPS, STEPS
    )
    return [
        Job(
            "bilateral R=2",
            f"bilateral {files} --radius 2 --sigma-d {SIGMA_D} --sigma-r {SIGMA_R}".split(),
            named("SimpleITK"),
            partial(timed, sitk.Bilateral, noisy, SIGMA_D, SIGMA_R),
            check_bilateral,
        ),
        *(
            Job(
                f"{STEPS} steps of {scheme}",
                f"{diffusion} --scheme {scheme}".split(),
                named("SimpleITK"),
                itk_diffusion,
            )
            for scheme in ("perona-malik", "weickert")
        ),
        Job(
            f"NLM W={WINDOW} P={PATCH}",
            nlm_words(PATCH, "buades"),
            named("scikit-image"),
            partial(
                timed,
                denoise_nl_means,
                z_first("noisy.nii"),
                patch_size=2 * PATCH + 1,
                patch_distance=WINDOW,
                h=SIGMA,
                fast_mode=True,
                preserve_range=True,
            ),
        ),
        Job(
            f"NLM W={WINDOW} P=1",
            nlm_words(1, "buades"),
            named("DIPY"),
            partial(fastest_dipy, z_first("noisy.nii")),
        ),
        *(
            Job(
                f"NLM W={WINDOW} P=1 {weights}",
                nlm_words(1, weights),
                "the same at P=3",
                partial(own_seconds, command, nlm_words(3, weights)),
            )
            for weights in ("buades", "howison")
        ),
        Job(
            "MSSIM",
            f"compare truth.nii noisy.nii --peak {PEAK}".split(),
            named("scikit-image"),
            partial(
                timed,
                structural_similarity,
                z_first("truth.nii"),
                z_first("noisy.nii"),
                data_range=PEAK,
                gaussian_weights=True,
                use_sample_covariance=False,
            ),
            partial(check_mssim, command),
        ),
        Job(
            "read and write .nii.gz",
            ["convert", "noisy.nii.gz", "out.nii.gz"],
            named("NiBabel"),
            partial(timed, copy_by_nibabel),
            check_copy,
            is_whole=True,
        ),
        *collateral_jobs(command),
    ]
