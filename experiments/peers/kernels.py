"""Prints, as CSV, each kernel's times or the instructions that it executes.

kernels.py times|instructions --command MRIDENOISE --catalogue FILE
"""

import argparse
import math
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from images import COLIN, Lab, Voxels, add_lab_options, lab_of, scratch_folder, with_noise, write
from instructions import KINDS, count_instructions
from timing import THREADS, inner_seconds, print_rows, run, spread

Rows = Iterator[dict[str, object]]

SIGMA = 10
LARGE = (576, 576, 300)
TENSOR_SIDE = 128
FLOAT = 4  # bytes


@dataclass(frozen=True)
class Kernel:
    name: str
    words: str
    floats: int  # that a voxel must take from memory or give to it, if each pass is cached ideally
    is_local: bool = True  # its work grows as the voxels do

    def origin(self) -> str:
        return "simulated" if "tensors.nii" in self.words else "stand-in"


FILES = f"noisy.nii out.nii --sigma {SIGMA}"  # an estimate of the noise is no part of a kernel
DIFFUSION = f"diffusion {FILES} --conductance pm1 --iterations 20 --dt 0.02 --kappa 25 --scheme"
PAPERS = [
    Kernel("bilateral", f"bilateral {FILES} --radius 2 --sigma-d 0.8 --sigma-r 25", 2),
    Kernel("Perona-Malik", f"{DIFFUSION} perona-malik", 2 * 4),
    Kernel("26-point", f"{DIFFUSION} 26-point", 2 * 20),
    Kernel("Weickert", f"{DIFFUSION} weickert", 2 * 10),
    Kernel("NLM", f"nlm {FILES} --window 3 --patch 2 --h {SIGMA} --weights buades", 2),
    Kernel("MSSIM", "compare truth.nii noisy.nii --peak 255", 5),
    Kernel("collateral", f"collateral {FILES} --sigma-s 1 --sigma-r 25 --sigma-m 15 --beta 0.3", 2),
    Kernel("GAB", f"gab {FILES} --index mean", 2 + 2 * 8, is_local=False),
    Kernel(
        "tensor TV",
        "tensor-tv tensors.nii out.nii --solver descent --iterations 20 --sigma 1e-4",
        20 * (3 * 6 + 1),
        is_local=False,
    ),
]
AUTO = [
    Kernel(f"auto, {preset}", f"auto noisy.nii out.nii --preset {preset}", 0)
    for preset in ("fast", "default")
]


def write_images(truth: Voxels) -> None:
    write("truth.nii", truth)
    write("noisy.nii", with_noise(truth, SIGMA))


def write_inputs(lab: Lab, step: int, side: int, row_step: int = 1) -> None:
    write_images(lab.read(COLIN)[:, ::row_step, :: step * lab.shrink])
    lab.run("tensor-phantom", "tensors.nii", "--side", side // lab.shrink, "--snr", 10)


def voxels_in(lab: Lab, kernel: Kernel) -> int:
    return math.prod(lab.run("info", kernel.words.split()[1])["size"][:3])


def time_kernel(lab: Lab, kernel: Kernel, ways: list[str], repeats: int) -> Rows:
    """The ways take turns. Each is a folder of images, an instruction set and threads."""
    seconds, memory = defaultdict(list), {}
    for way in ways * repeats:
        folder, isa, threads = way.split()
        os.chdir(f"../{folder}")
        report, memory[way] = run(lab.command, [*kernel.words.split(), "--isa", isa], int(threads))
        seconds[way].append(inner_seconds(report))
    for way in ways:
        folder, isa, threads = way.split()
        os.chdir(f"../{folder}")
        yield {
            "kernel": kernel.name,
            "origin": kernel.origin(),
            "image": folder,
            "voxels": voxels_in(lab, kernel),
            "isa": isa,
            "threads": threads,
            **spread("", seconds[way]),
            "peak_mb": f"{memory[way]:.0f}",
        }


def widest_isa(lab: Lab) -> str:
    return str(lab.run("bilateral", "noisy.nii", "out.nii")["isa"])


def enter(folder: str) -> None:
    os.mkdir(f"../{folder}")
    os.chdir(f"../{folder}")


def times(lab: Lab, options: argparse.Namespace) -> Rows:
    enter("large")
    if options.large:
        head = lab.read(COLIN)
        write_images(np.pad(head, [(0, more) for more in np.subtract(LARGE, head.shape)], "wrap"))
    enter("usual")
    write_inputs(lab, 1, TENSOR_SIDE)
    widest = widest_isa(lab)
    ways = [f"usual {widest} {threads}" for threads in sorted({THREADS, 1})]
    if widest == "avx512":
        ways.append(f"usual avx2 {THREADS}")
    for kernel in PAPERS + AUTO:
        large = [f"large {widest} {THREADS}"] if options.large and kernel.is_local else []
        yield from time_kernel(lab, kernel, ways + large, options.repeats)


def instructions(lab: Lab, options: argparse.Namespace) -> Rows:
    """On some of the slices, since Valgrind is slow. It runs AVX2 at most."""
    write_inputs(lab, *((4, TENSOR_SIDE // 2) if options.large else (20, TENSOR_SIDE // 4, 3)))
    isa = widest_isa(lab).replace("avx512", "avx2")
    for kernel in PAPERS:
        counts = count_instructions([lab.command, *kernel.words.split(), "--isa", isa])
        voxels = voxels_in(lab, kernel)
        each = {kind: f"{counts[kind] / voxels:.5g}" for kind in KINDS}
        yield {"kernel": kernel.name, "isa": isa, **each, "bytes": FLOAT * kernel.floats}


def main() -> None:
    units = {unit.__name__: unit for unit in (times, instructions)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("unit", choices=units)
    add_lab_options(parser)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument(
        "--large", action="store_true", help="time 14 times the voxels; count on more"
    )
    options = parser.parse_args()
    lab = lab_of(options)
    with scratch_folder():
        os.mkdir("start")  # the folders of images are its siblings
        os.chdir("start")
        print_rows(list(units[options.unit](lab, options)))


if __name__ == "__main__":
    main()
