"""A PEP 517 build backend that has the release command write the wheel. It needs Go, and no package index."""

import os
import platform
import shutil
import subprocess
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class UnsupportedOperation(Exception):
    """PEP 517's name for a hook that cannot do its work."""


def target() -> str:
    """Return Go's name for the system of this Python, which under emulation is not that of Go."""
    system = platform.system().lower()
    machine = sysconfig.get_platform().removeprefix("win-") if system == "windows" else platform.machine()
    return f"{system}/{dict(x86_64='amd64', aarch64='arm64').get(machine, machine)}"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    go = shutil.which("go")
    if go is None:
        raise SystemExit("Building splista needs Go, and there is no go on PATH. Install Go, or a wheel of splista.")
    command = [go, "run", "./internal/release", "-wheels-only", "-targets", target(),
               "-out", os.path.abspath(wheel_directory)]
    if not (ROOT / ".git").exists():  # which would give the version
        command += ["-version", "unknown"]
    env = {name: value for name, value in os.environ.items() if name not in ("GOOS", "GOARCH")}
    result = subprocess.run(command, cwd=ROOT, env=env, stdout=subprocess.PIPE)
    if result.returncode:
        raise SystemExit(result.returncode)  # Go has said why
    return os.path.basename(os.fsdecode(result.stdout.strip()))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("splista has no source distribution: build a wheel, or install from a git URL")
