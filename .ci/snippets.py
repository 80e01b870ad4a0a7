"""Run the code in the README and the docs, with the splista on PATH, in the working directory.

Every Python block runs, and so does every splista command on the pages in RUN.
Commands on other pages take long or need outside data, and are only parsed.
"""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
RUN = {"README.md", "export.md", "penalties.md", "solve.md"}
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def write_samples() -> None:
    """Write the files that the pages take a reader to have."""
    rng = np.random.default_rng(1)
    h, kernel = rng.normal(size=(24, 40)) / 24**0.5, np.full(4, 0.25)
    x = rng.normal(size=(200, 40)) * (rng.random((200, 40)) < 0.1)
    np.save("H.npy", h)
    np.save("examples.npy", x)
    for name in ("measured.npy", "Y.npy"):
        np.save(name, x[:5] @ h.T)
    board = np.kron(rng.uniform(50, 200, (8, 8)), np.ones((12, 12)))
    Image.fromarray((board + 10 * rng.normal(size=board.shape)).astype(np.uint8)).save("noisy.png")
    np.savetxt("h.csv", kernel)
    np.savetxt("y.csv", np.convolve(kernel, x[:5].ravel()))


def commands(page: Path) -> Iterator[list[str]]:
    """Yield what to run for a page, in order."""
    program = ""  # a Python block may use the names of those before it
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            program += code
            yield [sys.executable, "-c", program]
            continue
        for line in code.replace("\\\n", "").replace("go run ./cmd/train", "splista train").splitlines():
            if page.name in RUN and line.startswith(("splista ", "echo ")):
                yield ["bash", "-c", line]
            elif line.startswith("splista "):
                yield shlex.split(line.split(" > ")[0], comments=True) + ["--help"]


def succeeds(page: Path, command: list[str]) -> bool:
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        print(f"{os.path.relpath(page, ROOT)}: {' '.join(command)}\n{result.stderr}", file=sys.stderr)
    return result.returncode == 0


if __name__ == "__main__":
    write_samples()
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    results = [succeeds(page, command) for page in pages for command in commands(page)]
    print(f"{sum(results)} of {len(results)} snippets work")
    sys.exit(not results or not all(results))
