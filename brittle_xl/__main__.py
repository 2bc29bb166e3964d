"""``python -m brittle_xl``, the same as the ``brittle-xl`` command."""

from brittle_xl.cli import run

run()
