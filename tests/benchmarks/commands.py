"""Whole commands as a user waits for them, over the time of ``python -c "import scipy.stats"``."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import duration

HEADINGS = ("Work", "Time", "Over importing scipy.stats", "Goal", "Peak memory")
RUNS = 7


def process(*arguments):
    """Seconds and peak megabytes. Processor time where there is any, as other work inflates the clock."""
    start = time.perf_counter()
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, env=one_thread
    )
    if not hasattr(os, "wait4"):
        assert child.wait() == 0
        return time.perf_counter() - start, 0.0
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def strengths(folder, count):
    path = folder / f"{count}.csv"
    values = 400 * np.random.default_rng(1).weibull(10, count)
    path.write_text("Strength (MPa)\n" + "".join(f"{value:.2f}\n" for value in values))
    return "new", "weibull_strength", path.with_suffix(".xlsx"), "--force", "--data", path


def rows():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for work, arguments, goal, most_memory in (
            ("30 strengths from a file to a computed workbook", strengths(folder, 30), 1.0, None),
            ("50,000 strengths", strengths(folder, 50_000), 6.0, 250),
            ("The small workbook to its PDF", ("report", folder / "30.xlsx"), 1.8, None),
        ):
            runs = [
                (process("-c", "import scipy.stats")[0], *process("-m", "brittle_xl", *arguments))
                for _ in range(RUNS)
            ]
            unit, seconds, memory = np.min(runs, axis=0)
            goals = f"{goal:.1f}" + (", missed" if round(seconds / unit, 1) > goal else "")
            limit = (
                f" (goal {most_memory}{', missed' if memory > most_memory else ''})" if most_memory else ""
            )
            yield (
                work,
                duration(seconds),
                f"{seconds / unit:.1f}",
                goals,
                f"{memory:.0f} MB{limit}" if memory else "",
            )
