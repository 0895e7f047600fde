"""How the command and ANTs are timed."""

import csv
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

THREADS = len(os.sched_getaffinity(0))


def run(command: str, words: list[str], threads: int = THREADS) -> tuple[dict[str, Any], float]:
    """The command's JSON, and its peak memory in MB."""
    options = ["--json", "--quiet", "--threads", str(threads)]
    output = subprocess.check_output(["time", "-f", "%M", "-o", "peak", command, *words, *options])
    return json.loads(output), int(Path("peak").read_text()) * 1024 / 1e6


def run_ants(python: str, *arguments: str) -> tuple[float, str]:
    """The seconds of its filter on every core, and its version."""
    words = [python, str(Path(__file__).resolve().with_name("run_ants.py")), *arguments]
    threads = {"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(THREADS)}
    seconds, release = subprocess.check_output(words, env=os.environ | threads, text=True).split()
    return float(seconds), release


def inner_seconds(report: Mapping[str, Any]) -> float:
    """The time without the files."""
    return float(report.get("filter_seconds") or report["compare_seconds"])


def spread(name: str, seconds: list[float]) -> dict[str, str]:
    return {
        f"{name}seconds": f"{statistics.median(seconds):.4g}",
        f"{name}fastest": f"{min(seconds):.4g}",
        f"{name}slowest": f"{max(seconds):.4g}",
    }


def print_rows(rows: Sequence[Mapping[str, object]]) -> None:
    writer = csv.DictWriter(sys.stdout, rows[0].keys(), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
