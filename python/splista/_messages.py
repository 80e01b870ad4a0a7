"""Put the program's messages in terms of the arguments, and show its progress."""

import inspect
import os
import re
import shutil
import sys
import time
import warnings

from ._child import Event


class SplistaWarning(UserWarning):
    """A result may be poor or wrong."""


_KEYWORDS = {"lambda": "lam", "y": "Y", "out": "path"}
_CHOICES = "rows|columns|constant|drift|keep|normalize|ortho|backward|full|same|causal|circular|open|f?ista|iht|admm|mm"
_SWITCHES = {"centred", "force", "missing", "non_negative", "shifted"}
_FLAG = re.compile(rf"(?<![\w/\\.-])--([a-z]+(?:-[a-z]+)*)(?: ({_CHOICES})\b| (\d[\d.]*(?:e[-+]?\d+)?)(?<!\.))?")
_PHRASES = {"--set: ": "", "--no-rescue": "rescue=False", "the flag": "it", "neither flag": "neither",
            "shape flags": "shape parameters", "--shifted, --centred and": "shifted, centred and",
            ", or train once with --set sweep=": ""}


def _keyword(flag: re.Match[str]) -> str:
    name, choice, number = flag.groups()
    name = _KEYWORDS.get(name, name.replace("-", "_"))
    if choice:
        return f'{name}="{choice}"'
    if number:
        return f"{name}={number}"
    return f"{name}=True" if name in _SWITCHES else name


def translate(message: str, names: dict[str, str]) -> str:
    """Replace scratch files and config keys by their names, and flags by keywords."""
    for old in sorted(names, key=len, reverse=True):
        for spelling in (old, old.replace("\\", "/"), old.replace("\\", "\\\\")):
            message = message.replace(spelling, names[old])
    for old, new in _PHRASES.items():
        message = message.replace(old, new)
    message = _FLAG.sub(_keyword, message.strip())
    return re.sub(r"^(\w+): \1\b", r"\1", message)  # a flag and then its file


def warn(message: str) -> None:
    """Warn at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SplistaWarning, stacklevel=level)


class Display:
    """Notes, and a line of progress: redrawn in a terminal or notebook, and else logged now and then."""

    _DELAY = 0.3  # seconds; work that is over sooner shows no bar
    _LOG_EVERY = 10.0
    _BAR = 20

    def __init__(self, quiet: bool) -> None:
        notebook = type(sys.stdout).__name__ in ("OutStream", "ThreadSafeStdout")  # Jupyter's and marimo's
        stream = sys.stdout if notebook else sys.stderr  # a notebook shows stderr as if it were an error
        self._stream = None if quiet else stream
        self._live = notebook or stream is not None and stream.isatty()
        self._shown = time.monotonic()
        self._width = 0  # of the line on show

    def note(self, text: str) -> None:
        self.clear()
        self._write(text + "\n")

    def progress(self, event: Event) -> None:
        if time.monotonic() - self._shown < (self._DELAY if self._live else self._LOG_EVERY):
            return
        count = f"{event.done}/{event.total}" if event.total else str(event.done)
        if not self._live:
            self._shown = time.monotonic()
            self._write(f"{event.text}: {count} {event.detail}".rstrip() + "\n")
            return
        if event.total:
            count = f"[{'#' * min(self._BAR, self._BAR * event.done // event.total):{self._BAR}}] {count}"
        line = f"{event.text} {count} {event.detail}".rstrip()[:shutil.get_terminal_size((120, 1)).columns - 1]
        self._write("\r" + line.ljust(self._width))
        self._width = len(line)

    def clear(self) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r")
            self._width = 0

    def _write(self, text: str) -> None:
        if self._stream:
            self._stream.write(text)
            self._stream.flush()
