import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from splista import _child

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals or fork")


def process_of(model):
    return _child._idle[model._owner]._process


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def python(code, **options):
    return subprocess.Popen([sys.executable, "-X", "dev", "-c", code], stderr=subprocess.PIPE, **options)


def test_one_child_serves_a_model_and_ends_with_it(problem, trained, scratch):
    model = pickle.loads(pickle.dumps(trained))
    x = model.apply(problem.Y)
    process = process_of(model)
    with pytest.raises(ValueError):
        model.apply(problem.Y[:, :7])
    next(scratch.glob("*/run/model.npz")).write_bytes(bytes(len(model._files["model.npz"])))  # it is not read again
    np.testing.assert_array_equal(model.apply(problem.Y), x)
    assert process_of(model) is process
    del model
    gc.collect()
    assert process.poll() == 0 and not os.listdir(scratch)


def test_a_lost_child_is_replaced(problem, model, scratch):
    x = model.apply(problem.Y)
    process_of(model).kill()
    process_of(model).wait()
    np.testing.assert_array_equal(model.apply(problem.Y), x)
    (folder,) = scratch.iterdir()
    shutil.rmtree(folder)
    np.testing.assert_array_equal(model.apply(problem.Y), x)


def test_idle_children_are_few(problem, trained, scratch, monkeypatch):
    monkeypatch.setattr(_child, "_MOST_IDLE", 2)
    models = [pickle.loads(pickle.dumps(trained)) for _ in range(4)]
    for model in models:
        model.apply(problem.Y)
    assert len(os.listdir(scratch)) == 2


def test_threads_share_a_model(problem, model, scratch):
    with ThreadPoolExecutor(3) as pool:
        parts = list(pool.map(model.apply, np.split(problem.Y, 5)))
    np.testing.assert_array_equal(np.concatenate(parts), model.apply(problem.Y))
    assert len(os.listdir(scratch)) == 1


@posix
def test_a_fork_neither_uses_nor_ends_the_parents_child(problem, model, scratch):
    x = model.apply(problem.Y)
    process = process_of(model)

    def work():
        np.testing.assert_array_equal(model.apply(problem.Y), x)
        assert process_of(model).pid != process.pid

    fork = multiprocessing.get_context("fork").Process(target=work)  # which ends without running atexit
    fork.start()
    fork.join()
    assert fork.exitcode == 0
    eventually(lambda: len(os.listdir(scratch)) == 1)
    np.testing.assert_array_equal(model.apply(problem.Y), x)
    assert process_of(model) is process


def test_exit_leaves_nothing_and_scipy_is_not_imported(problem, model, scratch, tmp_path):
    code = "import pickle, sys; m, y = pickle.load(sys.stdin.buffer); m.apply(y); assert 'scipy' not in sys.modules"
    user = python(code, stdin=subprocess.PIPE, cwd=tmp_path)
    _, errors = user.communicate(pickle.dumps((model, problem.Y)))
    assert (user.returncode, errors) == (0, b"")
    assert not os.listdir(scratch) and not os.listdir(tmp_path)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_training_stops_with_its_caller(scratch, name):
    code = "import signal, splista; signal.signal(signal.SIGINT, signal.default_int_handler);"
    with python(code + "splista.train(network={'kind': 'ista'}, training={'steps': 10**7})") as user:
        try:
            eventually(lambda: any(scratch.glob("*/call/run/config.yaml")))
            user.send_signal(getattr(signal, name))
            _, errors = user.communicate(timeout=60)
        finally:
            user.kill()
    if name == "SIGINT":
        assert errors.endswith(b"KeyboardInterrupt\n") and not os.listdir(scratch)
    eventually(lambda: not os.listdir(scratch))  # which the child does once its work has stopped
