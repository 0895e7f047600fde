"""Takes over 2^31 voxels through the bilateral filter within 1 GB, and prints the times as CSV.

large.py --command MRIDENOISE --catalogue FILE --folder FOLDER
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import nibabel as nib
import numpy as np
from images import (
    COLIN,
    Voxels,
    add_lab_options,
    lab_of,
    scratch_folder,
    voxels_of,
    with_noise,
    write,
)
from timing import print_rows

SHAPE = (1300, 1300, 1280)
CAP = 10**9
RADIUS = 2
REPEATS = 9
BILATERAL = f"bilateral --radius {RADIUS} --sigma-r 25 --json --quiet".split()


def write_repeated(path: str, head: Voxels) -> None:
    """A plane at a time."""
    header = nib.Nifti1Header()
    header.set_data_shape(SHAPE)
    header.set_data_dtype(np.float32)
    padding = [(0, SHAPE[axis] - head.shape[axis]) for axis in (0, 1)]
    with open(path, "wb") as file:
        header.write_to(file)
        for z in range(SHAPE[2]):
            plane = np.pad(head[:, :, z % head.shape[2]], padding, "wrap")
            file.write(plane.astype(np.float32).tobytes("F"))
    os.sync()


def measure(command: str, name: str, cap: list[str]) -> dict[str, float]:
    """Of the whole command, from .nii to .nii."""
    Path(f"{name}-out.nii").unlink(missing_ok=True)
    words = ["time", "-f", "%M", "-o", "peak", *cap, command, *BILATERAL]
    start = time.perf_counter()
    report = json.loads(subprocess.check_output([*words, f"{name}.nii", f"{name}-out.nii"]))
    return {
        "seconds": time.perf_counter() - start,
        "filter_seconds": report["filter_seconds"],
        "slabs": report.get("streamed_slabs", 0),
        "peak_mb": int(Path("peak").read_text()) * 1024 / 1e6,
    }


def last_planes(path: str, count: int) -> Voxels:
    return np.asarray(nib.Nifti1Image.from_filename(path).dataobj[:, :, -count:])


def check_the_end(command: str, planes: int = 80) -> None:
    """They span the 2^31st voxel and a seam between slabs."""
    write("end.nii", last_planes("large.nii", planes + RADIUS))
    measure(command, "end", [])
    if not np.array_equal(
        voxels_of("end-out.nii")[:, :, RADIUS:], last_planes("large-out.nii", planes)
    ):
        sys.exit("the last planes differ from those of a run in memory")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lab_options(parser)
    parser.add_argument("--folder", type=os.path.abspath, required=True, help="with 18 GB free")
    options = parser.parse_args()
    lab = lab_of(options)
    with scratch_folder(options.folder):
        head = with_noise(lab.read(COLIN), 10)
        write("usual.nii", head)
        runs = [measure(lab.command, "usual", []) for _ in range(REPEATS)]
        usual = {key: statistics.median(run[key] for run in runs) for key in runs[0]}
        write_repeated("large.nii", head)
        large = measure(lab.command, "large", ["prlimit", f"--as={CAP}"])
        check_the_end(lab.command)
    print_rows(
        [
            {"voxels": voxels, **{key: f"{value:.4g}" for key, value in run.items()}}
            | {"ns_per_voxel": f"{1e9 * run['seconds'] / voxels:.3g}", "origin": "stand-in"}
            for voxels, run in ((head.size, usual), (math.prod(SHAPE), large))
        ]
    )


if __name__ == "__main__":
    main()
