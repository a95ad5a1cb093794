from __future__ import annotations

import os
import threading
import warnings
import weakref
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

from biqa._errors import ImageError, ProcessError, error_of
from biqa._images import ImageLike, request_for
from biqa._process import Process, Row
from biqa._result import Result, result_of

# How many images `assess_many` sends ahead for each thread, so that one slow image leaves no thread idle.
_AHEAD_PER_THREAD = 8


class Model:
    """Scores images in one child process, for any number of threads. Loading takes a second, so keep it.

    A copy that is forked or unpickled starts a child process of its own when it is first used.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | None = None,
        *,
        fast: bool = False,
        fail_under: float | None = None,
        fail_on: str | Iterable[str] | None = None,
        max_megapixels: float | None = None,
        threads: int | None = None,
    ) -> None:
        """Takes the options of `biqa predict` that have the same names.

        Args:
            model: A model's name or file, or a run's folder. By default, the built-in model.
            fast: Use the model's fast form, which is over twice as fast and a little less accurate.
            fail_under: An image with a worse score does not pass.
            fail_on: An image with one of these faults does not pass. "any" means all of them.
            max_megapixels: A larger image is refused from its header.
            threads: How many images are scored at once. By default, one for each processor.
        """
        values = {
            "--model": Path(model).absolute() if model and Path(model).exists() else model,
            "--fail-under": fail_under,
            "--fail-on": fail_on if fail_on is None or isinstance(fail_on, str) else ",".join(fail_on) or None,
            "--max-megapixels": max_megapixels,
            "--threads": threads,
        }
        options = [word for name, value in values.items() if value is not None for word in (name, str(value))]
        self.__setstate__({"options": [*options, "--fast"] if fast else options})
        for warning in self._running().description["warnings"]:
            warnings.warn(warning, stacklevel=2)

    def assess(self, image: ImageLike) -> Result:
        """Scores one image.

        Raises:
            ImageError: The image cannot be used. The subclass says why.
            ProcessError: The child process has died.
        """
        return self._submit(image).result()

    def assess_many(self, images: Iterable[ImageLike]) -> Iterator[Result | ImageError]:
        """Scores several images at once, and yields their results in order.

        An image that cannot be used yields its error, and does not stop the rest. Only a few images are taken
        ahead of the results, so `images` may be endless.
        """
        if isinstance(images, str | bytes | os.PathLike):
            raise TypeError("assess_many takes several images, such as a list of paths. For one, call assess.")
        ahead = _AHEAD_PER_THREAD * self._running().description["threads"]
        pending: deque[_Pending] = deque()
        for image in images:
            pending.append(self._submit(image))
            while pending and (len(pending) > ahead or pending[0].row.done()):
                yield pending.popleft().outcome()
        while pending:
            yield pending.popleft().outcome()

    def close(self) -> None:
        """Ends the child process. Calls that are under way, and later ones, raise `ProcessError`."""
        self._notice_fork()
        with self._lock:
            self._is_closed = True
            if self._process is not None:
                self._process.close()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, list[str]]:
        return {"options": self._options}

    def __setstate__(self, state: dict[str, list[str]]) -> None:
        self._options = state["options"]
        self._is_closed = False
        self._owner = os.getpid()
        self._lock: threading.Lock = threading.Lock()
        self._process: Process | None = None
        _models.add(self)

    def _submit(self, image: ImageLike) -> _Pending:
        try:
            request = request_for(image)
        except ImageError as error:
            refused: Future[Row] = Future()
            refused.set_exception(error)
            return _Pending(error.path, refused)
        return _Pending(request.name, self._running().submit(request))

    def _running(self) -> Process:
        self._notice_fork()
        with self._lock:
            if self._is_closed:
                raise ProcessError("The model is closed.")
            if self._process is None or self._process.death_was_reported:
                self._process = Process(self._options)
                weakref.finalize(self, self._process.kill)
            return self._process

    def _notice_fork(self) -> None:
        # Each call checks too, since some servers fork from C without telling Python.
        if self._owner == os.getpid():
            return
        if self._process is not None:
            self._process.disown()
        self._process = None
        self._lock = threading.Lock()
        self._owner = os.getpid()


@dataclass(frozen=True)
class _Pending:
    """An image whose row may not have come yet."""

    name: str
    row: Future[Row]

    def result(self) -> Result:
        row = {**self.row.result(), "path": self.name}
        if "error" in row:
            raise error_of(row)
        return result_of(row)

    def outcome(self) -> Result | ImageError:
        try:
            return self.result()
        except ImageError as error:
            return error.with_traceback(None)


_models: weakref.WeakSet[Model] = weakref.WeakSet()


def _after_fork() -> None:
    for model in _models:
        model._notice_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
