"""The child process lives and dies with its model, whatever happens to either."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import BARE, IMAGES, PHOTO, TINY_MODEL

import biqa

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="They look at processes in /proc.")


def child_of(model: biqa.Model) -> int:
    return model._process._child.pid


def wait_until_ended(process: int) -> None:
    for _ in range(1200):
        try:
            if Path(f"/proc/{process}/stat").read_text().split()[2] == "Z":
                return
        except (FileNotFoundError, ProcessLookupError):
            return
        time.sleep(0.05)
    pytest.fail(f"The process {process} is still running.")


@contextmanager
def program(body: str) -> Iterator[subprocess.Popen[str]]:
    """Runs Python with a model and a photo, in a process group of its own, as a terminal would."""
    start = f"import os, sys, biqa\nmodel, photo = biqa.Model({str(TINY_MODEL)!r}), {str(PHOTO)!r}\n"
    with subprocess.Popen(
        [sys.executable, "-u", "-c", start + body],
        env=BARE,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as parent:
        try:
            yield parent
        finally:
            parent.kill()


def test_each_thread_gets_its_own_images_result(model: biqa.Model) -> None:
    images = [(IMAGES / name).read_bytes() for name in ("clean.png", "grey.png", "tiny.png", "flat.png")]
    alone = [model.assess(image) for image in images]

    with ThreadPoolExecutor(16) as threads:
        together = list(threads.map(model.assess, images * 12))

    assert len({result.score for result in alone}) == 4
    assert together == alone * 12


@pytest.mark.parametrize(
    ("options", "error", "advice"),
    [
        ({"model": "missing.safetensors"}, biqa.InvalidModelError, "missing.safetensors"),
        ({"model": PHOTO}, biqa.InvalidModelError, "clean.png"),
        ({"model": "hyperiqa"}, biqa.InvalidModelError, "Python package"),
        ({"fail_on": "blury"}, biqa.InvalidInputError, "blurry"),
        ({"fail_under": float("nan")}, biqa.InvalidInputError, "--fail-under"),
    ],
)
def test_a_wrong_option_is_a_typed_error(options: dict, error: type[Exception], advice: str) -> None:
    with pytest.raises(error, match=advice):
        biqa.Model(**options)


def test_a_child_that_dies_is_an_error_and_is_then_replaced() -> None:
    with biqa.Model(TINY_MODEL) as model, ThreadPoolExecutor(1) as thread:
        expected = model.assess(PHOTO)
        os.kill(child_of(model), signal.SIGKILL)
        wait_until_ended(child_of(model))
        with pytest.raises(biqa.ProcessError, match="-9"):
            model.assess(PHOTO)
        assert model.assess(PHOTO) == expected

        # This request is longer than the pipe, so it is still being written.
        os.kill(child_of(model), signal.SIGSTOP)
        stuck = thread.submit(model.assess, bytes(5_000_000))
        with pytest.raises(TimeoutError):
            stuck.result(timeout=0.2)
        os.kill(child_of(model), signal.SIGKILL)
        assert isinstance(stuck.exception(), biqa.ProcessError)

    with pytest.raises(biqa.ProcessError, match="closed"):
        model.assess(PHOTO)


def test_an_unpickled_model_has_a_child_with_no_socket_until_it_is_forgotten(model: biqa.Model) -> None:
    copy = pickle.loads(pickle.dumps(model))
    assert copy.assess(PHOTO) == model.assess(PHOTO)
    child = child_of(copy)
    assert not [link for link in Path(f"/proc/{child}/fd").iterdir() if "socket:" in os.path.realpath(link)]

    del copy
    gc.collect()

    wait_until_ended(child)
    assert model.assess(PHOTO)


def test_the_child_ends_when_its_parent_is_killed_even_if_a_fork_lives_on() -> None:
    with program("fork = os.fork()\nif fork: print(model._process._child.pid)\nsys.stdin.read()") as parent:
        child = int(parent.stdout.readline())
        parent.kill()
        wait_until_ended(child)


def test_a_fork_scores_with_its_own_child_and_leaves_its_parents_alone(model: biqa.Model) -> None:
    body = """
if os.fork():
    os.wait()
print(model.assess(photo).score, "numpy" in sys.modules or "PIL" in sys.modules)
"""
    with program(body) as parent:
        assert parent.communicate()[0] == f"{model.assess(PHOTO).score} False\n" * 2


def test_ctrl_c_in_the_middle_of_a_request_leaves_the_model_working(model: biqa.Model) -> None:
    body = """
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
child = model._process._child.pid
os.kill(child, signal.SIGSTOP)
try:
    threading.Timer(0.2, os.killpg, (0, signal.SIGINT)).start()
    model.assess(bytes(5_000_000))
except KeyboardInterrupt:
    os.kill(child, signal.SIGCONT)
    print(model.assess(photo).score)
"""
    with program(body) as parent:
        assert float(parent.communicate()[0]) == model.assess(PHOTO).score
