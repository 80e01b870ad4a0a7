"""One command for a child: its files, its messages and its result."""

import contextlib
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from . import _arrays
from ._arrays import Array, PathLike
from ._child import Child, Event
from ._messages import Display, translate, warn

_WRONG_INPUT = 2  # the exit code
_SEVERITY = re.compile(r"^(warning|error): ", re.IGNORECASE)


class Request:
    def __init__(self, child: Child, quiet: bool) -> None:
        self.child, self._quiet = child, quiet
        self.folder = child.folder / "call"
        self.names = {str(self.folder): "a scratch folder"}  # what messages call each file or config key

    def file(self, name: str, value: object) -> str | None:
        """Return a file that holds the array in the argument called name, which may be None or a path already."""
        if value is None:
            return None
        if isinstance(value, (str, os.PathLike)):
            return absolute(name, value)
        return self._named(name, _arrays.write(self.folder / name, name, value))

    def signals(self, name: str, value: object) -> str | None:
        """Like file, but a list of images or of recordings becomes a folder."""
        if value is None or isinstance(value, (str, os.PathLike)):
            return self.file(name, value)
        items = _arrays.split(name, value)
        if not isinstance(items, list):
            return self.file(name, items)
        folder = self.folder / name
        folder.mkdir()
        for i, item in enumerate(items):
            self._named(f"{name}[{i}]", _arrays.write(folder / f"{i:07}", name, item))
        return self._named(name, folder)

    def _named(self, name: str, path: Path) -> str:
        self.names[str(path)] = name
        return str(path)

    def recover(self, command: list[str], y: object, **options: object) -> Array | list[Array]:
        """Run a command that recovers signals from y, and return them in the form that y has."""
        source, listed = self.signals("Y", y), isinstance(y, (list, tuple))
        if source is None:
            raise ValueError("Y must be an array, not None")
        if isinstance(y, (str, os.PathLike)) and (os.path.isdir(source) or "*" in source):
            raise ValueError(f"Y names a set of files, {y}; give a list of arrays, or use the splista command")
        if os.path.isdir(source):
            results = self.folder / "results"
            self.run(*command, y=source, out=self._named("the results", results) + os.sep, **options)
            xs = [np.load(results / name) for name in sorted(os.listdir(source))]
            return xs if listed else np.stack(xs)
        vectors = isinstance(y, (list, tuple)) and len(y) > 0 and getattr(y[0], "ndim", 0) == 1
        if vectors:  # which are now the rows of one array
            options["layout"] = "rows"
        out = self._named("the result", self.folder / "result.npy")
        self.run(*command, y=source, out=out, **options)
        x: Array = np.load(out)
        return list(x) if vectors else x

    def run(self, *command: str, **options: object) -> str:
        """Run a command with a flag for each option that is not None, and return what it printed."""
        args = [*command, *(_flag(name, value) for name, value in options.items() if value is not None)]
        display, cautions, errors = Display(self._quiet), list[str](), list[str]()

        def listen(event: Event) -> None:
            if event.kind == "progress":
                return display.progress(event)
            text = translate(_SEVERITY.sub("", event.text), self.names)
            if event.text.startswith("error: "):  # in one item of a list
                errors.append(text)
            elif event.kind == "warning" or _SEVERITY.match(event.text):
                cautions.append(text)
            elif not event.text.startswith(f"Saved in {self.child.folder}"):
                display.note(text)

        try:
            last = self.child.ask(args, listen)
        finally:
            display.clear()
        if last.code:
            failure = ValueError if last.code == _WRONG_INPUT else RuntimeError
            raise failure("\n".join(errors) or translate(last.text, self.names))
        for caution in cautions:  # only now, since a filter may turn one into an exception
            warn(caution)
        return last.text

    def without_scratch(self, content: bytes) -> bytes:
        """Return a run's config with bare names for the files that go with this request."""
        return content.replace(self.folder.as_posix().encode() + b"/", b"")


def _flag(name: str, value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        value = "true" if value else "false"
    elif isinstance(value, np.floating):
        value = float(value)
    return f"--{name.rstrip('_').replace('_', '-')}={value}"


def absolute(name: str, path: PathLike) -> str:
    """Return a path that means the same to a child in any working directory."""
    if not os.fspath(path):
        raise ValueError(f"{name} is an empty path")
    return os.path.abspath(os.path.expanduser(path))


@contextlib.contextmanager
def request_to(child: Child, quiet: bool) -> Iterator[Request]:
    request = Request(child, quiet)
    request.folder.mkdir(exist_ok=True)
    try:
        yield request
    finally:
        shutil.rmtree(request.folder, ignore_errors=True)


@contextlib.contextmanager
def single_request(quiet: bool) -> Iterator[Request]:
    """Give a request to a child of its own, which ends with it."""
    with contextlib.closing(Child()) as child:
        request = Request(child, quiet)
        request.folder.mkdir()
        yield request
