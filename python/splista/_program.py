"""Find the splista program that was installed with this package."""

import csv
import functools
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

_NAME = "splista.exe" if sys.platform == "win32" else "splista"
_SITE = Path(__file__).absolute().parent.parent
_INFO = next(_SITE.glob("splista-*.dist-info"), None)  # there is none in a checkout

VERSION = _INFO.stem.removeprefix("splista-") if _INFO else "0+checkout"


def _candidates() -> Iterator[Path]:
    if _INFO:
        yield _SITE / "bin" / _NAME  # pip install --target, which leaves the record wrong
        if (_INFO / "RECORD").is_file():
            with open(_INFO / "RECORD", newline="", encoding="utf-8") as record:
                yield from (_SITE / row[0] for row in csv.reader(record) if row and Path(row[0]).name == _NAME)
    if on_path := shutil.which(_NAME):
        yield Path(on_path)


@functools.cache
def find_program() -> str:
    """Return the path of the package's own program, or else of the one on PATH."""
    for path in _candidates():
        if path.is_file():
            return str(path.resolve())
    raise FileNotFoundError("the splista program was not found: install the package again, or put the program on PATH")
