import copy
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
from conftest import SIGMA, smooth_images, snr

import splista


def command(*args, cwd):
    return subprocess.run([sys.executable, "-m", "splista", *args], cwd=cwd, check=True, capture_output=True, text=True)


def test_a_model_recovers_what_the_command_does(problem, model, tmp_path):
    x = model.apply(problem.Y)
    assert snr(problem.X, x) > 20
    model.save(tmp_path / "run")
    np.save(tmp_path / "Y.npy", problem.Y)
    command("apply", "run", "--y", "Y.npy", "--out", "x.npy", cwd=tmp_path)
    np.testing.assert_array_equal(x, np.load(tmp_path / "x.npy"))
    np.testing.assert_array_equal(x, splista.load(tmp_path / "run").apply(problem.Y))
    assert json.loads((tmp_path / "run/metrics.json").read_text(encoding="utf-8")) == model.metrics
    assert (tmp_path / "run/report.html").exists()


def test_a_saved_run_is_scored_beside_its_arrays(problem, model, tmp_path):
    model.save(tmp_path)
    np.save(tmp_path / "H.npy", problem.H)
    np.save(tmp_path / "X.npy", problem.examples)
    again = json.loads(command("eval", ".", "--json", cwd=tmp_path).stdout)
    assert again["methods"][0]["snr_db"] == pytest.approx(model.metrics["methods"][0]["snr_db"])


def test_saving_replaces_only_a_run_and_only_if_forced(model, tmp_path):
    model.save(tmp_path / "run")
    with pytest.raises(ValueError, match="choose another path, or replace it with force=True"):
        model.save(tmp_path / "run")
    model.save(tmp_path / "run", force=True)
    (tmp_path / "config.yaml").write_text("mine")
    with pytest.raises(ValueError, match="not part of a splista run"):
        model.save(tmp_path, force=True)
    assert (tmp_path / "config.yaml").read_text() == "mine"


def test_a_lone_model_file_loads(problem, model, tmp_path):
    model.save(tmp_path / "run")
    lone = splista.load((tmp_path / "run/model.npz").rename(tmp_path / "m.npz"))
    (tmp_path / "m.npz").write_text("no longer a model")
    assert lone.metrics == {} and "<table" not in lone._repr_html_()
    np.testing.assert_array_equal(lone.apply(problem.Y), model.apply(problem.Y))
    with pytest.raises(ValueError, match="m.npz"):
        splista.load(tmp_path / "m.npz")


def test_a_model_survives_pickling(problem, model):
    x = model.apply(problem.Y)
    for twin in pickle.loads(pickle.dumps(model)), copy.deepcopy(model):
        np.testing.assert_array_equal(twin.apply(problem.Y), x)
        assert (twin.metrics, repr(twin)) == (model.metrics, repr(model))


def test_the_comparison_shows_as_text(model, tmp_path):
    figure = f"{model.metrics['methods'][0]['snr_db']:.2f}"
    assert figure in repr(model) and "LASSO" in repr(model)
    model.save(tmp_path)
    metrics = model.metrics
    metrics["notes"], metrics["methods"][0]["label"] = ["<script>"], "a<b"
    (tmp_path / "metrics.json").write_text(json.dumps(metrics))
    page = splista.load(tmp_path)._repr_html_()
    assert "<table>" in page and figure in page and "&lt;script&gt;" in page and "a&lt;b" in page


@pytest.mark.filterwarnings("ignore::splista.SplistaWarning")
def test_any_dtype_or_order_gives_the_same(problem, model):
    y = np.round(2 * problem.Y[:4])
    want = model.apply(y)
    forms = [y.astype(t) for t in ("i1", ">i8", "f2", "f4", ">f8", np.longdouble, object)]
    forms += [np.asfortranarray(y), np.repeat(y, 2, axis=1)[:, ::2], y.tolist(), np.ma.array(y),
              scipy.sparse.csr_matrix(y)]
    for form in forms:
        np.testing.assert_array_equal(model.apply(form), want)


def test_the_result_has_the_form_of_the_input(problem, model):
    y = problem.Y[1:4]
    x = model.apply(y)
    assert x.dtype == np.float64 and x.flags.writeable
    for form, want in (y[0], x[0]), (y[:1], x[:1]), (y[:1].T, x[:1].T), (y.T, x.T), (y[0].tolist(), x[0]):
        got = model.apply(form)
        assert got.shape == want.shape and np.array_equal(got, want)
    listed = model.apply(list(y))
    assert isinstance(listed, list) and np.array_equal(listed, x)


def test_options_of_one_call_do_not_reach_the_next(problem, model):
    x = model.apply(problem.Y)
    assert not np.array_equal(model.apply(problem.Y, sigma=np.float32(1.5 * SIGMA), rescue=False), x)
    np.testing.assert_array_equal(model.apply(problem.Y), x)


def test_images_of_any_size_and_colour():
    rng = np.random.default_rng(2)
    model = splista.train(X=smooth_images(rng, *[(56, 60), (64, 52)] * 3), sigma=0.1, quiet=True,
                          network={"kind": "filters", "layers": 2, "size": 3}, training={"steps": 10})
    clean = smooth_images(rng, (40, 70), (33, 21), (40, 70))
    clean.append(np.stack(smooth_images(rng, *[(30, 34)] * 3), axis=-1))
    noisy = [image + 0.1 * rng.normal(size=image.shape) for image in clean]
    results = model.apply(noisy, quiet=True)
    for x, y, result in zip(clean, noisy, results, strict=True):
        assert result.shape == x.shape and snr(x, result) > snr(x, y) + 3
    np.testing.assert_array_equal(model.apply(noisy[1]), results[1])
    np.testing.assert_array_equal(model.apply(np.stack(noisy[0:3:2])), results[0:3:2])
    np.testing.assert_array_equal(model.apply(np.stack([noisy[3]] * 2), quiet=True), [results[3]] * 2)
    noisy[1][2, 3] = np.inf
    with pytest.raises(ValueError, match=r"^Y\[1\]"):
        model.apply(noisy, quiet=True)


def test_sections_take_arrays_and_numpy_scalars():
    model = splista.train(operator={"kernel": np.array([1, 0.5]), "n": np.int64(32), "mode": "causal"},
                          network={"kind": "vamp", "layers": 2, "monotone": np.True_}, sigma=1e-05, seed=3,
                          evaluation={"baselines": ["lasso", {"name": "lp", "p": 0.3}], "trials": 10}, quiet=True)
    assert model.metrics["problem"] == {"m": 32, "n": 32, "sigma": 1e-05, "test_signals": 10}
    assert any(method["name"].startswith("lp") for method in model.metrics["methods"])


def test_solve_meets_the_optimality_conditions(problem):
    h, y, lam = problem.H, problem.Y[0], 0.05
    x = splista.solve(y, matrix=h, lam=lam, tol=1e-8, quiet=True)
    correlation = h.T @ (y - h @ x)
    assert x.shape == (48,) and np.abs(correlation).max() <= lam * (1 + 1e-6)
    np.testing.assert_allclose(correlation[x != 0], lam * np.sign(x[x != 0]), rtol=1e-6)
    for sparse in scipy.sparse.csc_array(h), scipy.sparse.lil_matrix(h):
        np.testing.assert_allclose(splista.solve(y, matrix=sparse, lam=lam, tol=1e-8, quiet=True), x, atol=1e-6)


def test_solve_with_a_unit_kernel_is_the_shrinkage():
    y = np.array([3, -0.5, -2, 0.2])
    x = splista.solve(y, kernel=[1], penalty="garrote", lam=1, tol=1e-10)
    np.testing.assert_allclose(x, np.where(abs(y) > 1, y - 1 / y, 0), atol=1e-8)
    np.testing.assert_allclose(splista.solve(y, kernel=[1], lam=1, non_negative=True), [2, 0, 0, 0], atol=1e-3)


def test_masked_entries_are_missing_samples(problem, model):
    y, x = problem.Y[1:4].copy(), problem.X[1:4]
    y[:, 5] = 1000
    y = np.ma.masked_greater(y, 100)
    with pytest.raises(ValueError, match="missing=True"):
        model.apply(y)
    assert snr(x, model.apply(y, missing=True, quiet=True)) > 15
    assert snr(x, splista.solve(y, matrix=problem.H, sigma=SIGMA, missing=True, quiet=True)) > 15


def test_complex_signals():
    rng = np.random.default_rng(3)
    h = (rng.normal(size=(24, 32)) + 1j * rng.normal(size=(24, 32))) / 48**0.5
    x = (rng.normal(size=(200, 32)) + 1j * rng.normal(size=(200, 32))) * (rng.random((200, 32)) < 0.1)
    y = (x[:10] @ h.T).astype(np.complex64)
    model = splista.train(h, x[10:], sigma=SIGMA, network={"kind": "vamp", "layers": 4}, quiet=True)
    for estimate in model.apply(y), splista.solve(y, matrix=h, lam=0.01, quiet=True):
        assert estimate.dtype == np.complex128 and snr(x[:10], estimate) > 20


def test_recover_needs_only_measurements(problem, scratch, tmp_path):
    x = splista.recover(problem.Y, matrix=problem.H, save=tmp_path, quiet=True)
    assert snr(problem.X, x) > 15
    assert snr(problem.X, splista.load(tmp_path).apply(problem.Y)) > 15
    assert str(scratch) not in (tmp_path / "config.yaml").read_text(encoding="utf-8")
