import io
import sys
import warnings

import numpy as np
import pytest

import splista
from splista._child import Event
from splista._messages import Display

WRONG = [
    (lambda p, m: m.apply(p.Y[:, :7]), r"^Y\b.*the model"),
    (lambda p, m: m.apply(np.where(p.Y > 0, np.inf, 0)), r"^Y\b.*Inf"),
    (lambda p, m: m.apply(np.zeros((0, 30))), r"^Y\b"),
    (lambda p, m: m.apply([]), r"^Y\b"),
    (lambda p, m: m.apply(None), "^Y must be an array"),
    (lambda p, m: m.apply(3.0), "^Y must be an array"),
    (lambda p, m: m.apply(["a", "b"]), "^Y must hold numbers"),
    (lambda p, m: m.apply([1, {}]), "^Y is not an array of numbers"),
    (lambda p, m: m.apply(p.Y, sigma=-1), "^sigma must be positive"),
    (lambda p, m: m.apply(p.Y, layout="diagonal"), "^layout must be one of"),
    (lambda p, m: m.apply(p.Y, mask=np.ones(30)), "^mask: .*takes no mask"),
    (lambda p, m: splista.train(p.H, p.X[:, :7]), r"^X\b.*\bH\b"),
    (lambda p, m: splista.train(p.H, p.X, sigma=-1), "^sigma is .*-1"),
    (lambda p, m: splista.train(p.H, p.X, sigma=1, noise={"sigma": 2}), "^sigma and noise.sigma"),
    (lambda p, m: splista.train(p.H, p.X, network={"knid": "vamp"}), "network.kind"),
    (lambda p, m: splista.train(p.H, p.X, network="vamp"), "^network must be a dict"),
    (lambda p, m: splista.solve(p.Y), "matrix or kernel"),
    (lambda p, m: splista.solve(p.Y, matrix=p.H, lam=1, sigma=1), "^lam and sigma"),
    (lambda p, m: splista.solve(p.Y, matrix=p.H, max_iterations=0), "^max_iterations is 0"),
    (lambda p, m: splista.recover(p.Y, matrix=p.H, kernel=[1, 2]), "^matrix and kernel"),
    (lambda p, m: splista.recover(p.Y[:, :7], matrix=p.H), r"^Y\b.*\bmatrix\b"),
]


@pytest.mark.parametrize("call, message", WRONG)
def test_wrong_input_is_told_in_terms_of_the_arguments(problem, model, scratch, call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call(problem, model)
    for leak in "--", ".npy", ".npz", scratch.parent.name, "splista-":
        assert leak not in str(caught.value)


def test_a_warning_points_at_the_call_even_if_quiet(problem, model):
    with pytest.warns(splista.SplistaWarning, match="raise max_iterations or tol") as caught:
        splista.solve(problem.Y, matrix=problem.H, lam=0.01, max_iterations=1, quiet=True)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(splista.SplistaWarning, match=r"\bY\b"):
            model.apply(100 * problem.Y)
        assert model.apply(problem.Y).shape == problem.X.shape


def test_notes_and_progress_show_unless_quiet(problem, capsys, monkeypatch):
    monkeypatch.setattr(Display, "_LOG_EVERY", 0)
    for quiet in True, False:
        splista.solve(problem.Y[0], matrix=problem.H, quiet=quiet)
        out, err = capsys.readouterr()
        assert out == "" and (err == "" if quiet else "choosing λ: 1" in err and "\r" not in err)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class OutStream(io.StringIO):
    """What a Jupyter kernel has as sys.stdout."""


@pytest.mark.parametrize("name, stream", [("stderr", Terminal), ("stdout", OutStream)])
def test_a_bar_is_redrawn_and_then_erased(monkeypatch, name, stream):
    monkeypatch.setattr(Display, "_DELAY", 0)
    monkeypatch.setattr(sys, name, stream())
    display = Display(quiet=False)
    display.progress(Event("progress", "Training", 1, 4, "31 dB"))
    display.note("Done.")
    line = "Training [#####               ] 1/4 31 dB"
    assert getattr(sys, name).getvalue() == f"\r{line}\r{' ' * len(line)}\rDone.\n"
