"""``python -m tests.benchmarks [PART ...]`` prints the figures of docs/speed.md, and their goals."""

import argparse
import importlib
import os
import platform
import subprocess
import sys

from tests.benchmarks.measure import print_table

PARTS = ("peers", "fatigue", "analyses", "sheets", "libreoffice", "growth", "meshes", "columns", "commands")

parser = argparse.ArgumentParser(
    description="Measure speed. The parts 'peers' and 'fatigue' need the extra 'benchmark'."
)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
parts = parser.parse_args().parts or PARTS
if len(parts) > 1:  # each in its own process, as a child's peak memory includes its parent's
    for part in parts:
        subprocess.run([sys.executable, "-m", "tests.benchmarks", part], check=True)
else:
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"\nPython {platform.python_version()}, {machine}")
    module = importlib.import_module(f"tests.benchmarks.{parts[0]}")
    print_table(module.HEADINGS, module.rows())
