"""Processes of "splista serve", whose protocol is described in internal/cli/serve.go."""

import atexit
import contextlib
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from ._program import find_program

_MOST_IDLE = 8  # so that a long list of models does not use up memory and file descriptors
_PATIENCE = 2.0  # seconds for a child to stop by itself


@dataclass
class Event:
    kind: str
    text: str
    done: int = 0
    total: int = 0
    detail: str = ""
    code: int = 0


class Child:
    """One process and its scratch folder, both of which end when its standard input does."""

    def __init__(self, cwd: str | None = None) -> None:
        # In a group of its own, an idle child outlives a Ctrl-C that was meant for other work.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        self._process = subprocess.Popen(
            [find_program(), "serve", os.path.abspath(tempfile.gettempdir())], cwd=cwd, bufsize=0,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            start_new_session=True, creationflags=flags)
        # The pipes are raw, so that a fork can close them whatever other threads were doing.
        self._requests, self._answers = cast(io.FileIO, self._process.stdin), cast(io.FileIO, self._process.stdout)
        self._lines = io.BufferedReader(self._answers)
        self._folder: Path | None = None
        self._busy = False
        _running.add(self)

    @property
    def folder(self) -> Path:
        """The scratch folder."""
        if self._folder is None:
            self._folder = Path(self._next().text)
        return self._folder

    def usable(self) -> bool:
        """Report whether it can take a request. The system may have killed it, or swept its folder away."""
        return not self._busy and self._process.poll() is None and self._folder is not None and self._folder.is_dir()

    def ask(self, args: list[str], listen: Callable[[Event], None]) -> Event:
        """Run a command, give listen its events, and return the last."""
        self._busy = True
        request = memoryview(json.dumps(args).encode() + b"\n")
        with contextlib.suppress(OSError):  # it has ended, and its last words say why
            while request:
                request = request[self._requests.write(request):]
        while (event := self._next()).kind != "done":
            listen(event)
        self._busy = False
        return event

    def _next(self) -> Event:
        stray = b""
        for line in self._lines:
            if line.startswith(b'{"kind":') and line.endswith(b"\n"):
                return Event(**json.loads(line))
            stray += line
        code = self._process.wait()
        cause = stray.decode(errors="replace").strip() or "It was killed, perhaps for want of memory."
        raise RuntimeError(f"the splista program ended with code {code}. {cause}")

    def close(self) -> None:
        """Stop the work, and return once the process and its folder are gone."""
        if self not in _running:
            return
        self._hang_up()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_PATIENCE)
        finally:
            self._process.kill()
            self._process.wait()
            if self._folder:
                shutil.rmtree(self._folder, ignore_errors=True)

    def disown(self) -> None:
        """Leave the child to the process from which this one was forked."""
        self._hang_up()
        self._process.returncode = 0  # or Popen would warn that it is still running

    def _hang_up(self) -> None:
        _running.discard(self)
        self._requests.close()
        self._answers.close()


_running: set[Child] = set()
_idle: dict[object, Child] = {}  # by owner; the first has been idle longest


@contextlib.contextmanager
def child_of(owner: object) -> Iterator[Child]:
    """Lend the child that last worked for owner, or a new one if that is gone or at work for another thread."""
    child = _idle.pop(owner, None)
    if child and not child.usable():
        child.close()
        child = None
    child = child or Child(cwd=tempfile.gettempdir())  # where it keeps no folder of the user's in use
    try:
        yield child
    finally:
        if not child.usable() or _idle.setdefault(owner, child) is not child:
            child.close()
        for oldest in list(_idle)[:-_MOST_IDLE]:
            dismiss(oldest)


def dismiss(owner: object) -> None:
    """Close the idle child of owner, if it has one."""
    if child := _idle.pop(owner, None):
        child.close()


def _end_all(end: Callable[[Child], None]) -> None:
    _idle.clear()
    for child in list(_running):
        end(child)


atexit.register(_end_all, Child.close)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=lambda: _end_all(Child.disown))
