import tempfile
from types import SimpleNamespace

import numpy as np
import pytest

import splista

SIGMA = 0.01


def snr(x, estimate):
    return 20 * np.log10(np.linalg.norm(x) / np.linalg.norm(x - estimate))


def smooth_images(rng, *shapes):
    """Return a disc on a ramp for each shape."""
    images = []
    for shape in shapes:
        i, j = np.indices(shape)
        disc = np.hypot(i - shape[0] * rng.random(), j - shape[1] * rng.random()) < 15
        images.append(0.2 + 0.3 * j / shape[1] + 0.4 * disc)
    return images


@pytest.fixture(scope="session")
def problem():
    rng = np.random.default_rng(1)
    h = rng.normal(size=(30, 48)) / 30**0.5
    x = rng.normal(size=(400, 48)) * (rng.random((400, 48)) < 0.1)
    y = x @ h.T + SIGMA * rng.normal(size=(400, 30))
    return SimpleNamespace(H=h, examples=x[100:], X=x[:100], Y=y[:100])


@pytest.fixture(scope="session")
def trained(problem):
    return splista.train(problem.H, problem.examples, sigma=SIGMA, network={"kind": "vamp", "layers": 6}, quiet=True)


@pytest.fixture
def model(trained):
    """A copy, so that its child ends with the test."""
    return splista.Model(*trained.__reduce__()[1])


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """The folder for scratch files, with a name that a config or a flag could trip on."""
    folder = tmp_path_factory.mktemp("tmp") / "é #1: --a"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder
