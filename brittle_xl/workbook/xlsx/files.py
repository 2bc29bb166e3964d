"""Reading and writing whole files, with every ordinary failure as one clear line."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


class FileProblemError(Exception):
    """A file cannot be read or written. The message names it and says what to do."""


@contextmanager
def reading(problem: Callable[[str], FileProblemError]) -> Iterator[None]:
    """Turn a failure to read into the ``problem``, which names the file."""
    try:
        yield
    except FileNotFoundError as cause:
        raise problem("no such file") from cause
    except PermissionError as cause:
        raise problem("is locked, or you have no permission to read it; close it in Excel") from cause
    except OSError as cause:
        raise problem(f"cannot be read ({cause.strerror})") from cause


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a full disk or a kill leaves an existing file whole."""
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        try:
            with temporary.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except PermissionError as problem:
        raise FileProblemError(
            f"{path}: cannot be written; close it in Excel, or choose another place"
        ) from problem
    except OSError as problem:
        raise FileProblemError(f"{path}: cannot be written ({problem.strerror})") from problem


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise FileProblemError(f"{path}: cannot be made a folder ({problem.strerror})") from problem


def same_file(one: Path, other: Path) -> bool:
    """Whether both exist and are one file, under any spelling or link."""
    try:
        return one.samefile(other)
    except OSError:
        return False
