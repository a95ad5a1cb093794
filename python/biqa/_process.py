"""Runs `biqa serve --stdio`, whose messages PipeService.cs describes."""

import contextlib
import io
import itertools
import json
import os
import struct
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import Any, cast

from biqa._errors import InvalidInputError, ProcessError, error_of

TOOL = str(Path(__file__).absolute().parent / "tool" / ("biqa.exe" if sys.platform == "win32" else "biqa"))

_BAD_INPUT = 2

Row = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """The file at `path`, or else `parts` joined: RGB pixels if there is a width, and otherwise a file's contents."""

    name: str
    path: Path | None = None
    parts: Sequence[memoryview] = ()
    width: int = 0
    height: int = 0


def tool_environment() -> dict[str, str]:
    # .NET would otherwise open a socket and two pipes for debuggers among the temporary files.
    return {"DOTNET_EnableDiagnostics": "0", **os.environ}


class Process:
    """The child process, which ends when its input closes. Any number of threads may submit requests."""

    def __init__(self, options: Sequence[str]) -> None:
        self.death_was_reported = False
        self._lock = threading.Lock()
        self._numbers = itertools.count(1)
        greeting: Future[Row] = Future()
        self._waiting = {0: greeting}
        self._outbox: SimpleQueue[tuple[list[memoryview], threading.Event] | None] = SimpleQueue()
        self._messages: deque[bytes] = deque(maxlen=20)
        self._ending: str | None = None

        # In a group of its own it does not get the terminal's Ctrl-C, which the program may catch and go on from.
        self._child = subprocess.Popen(
            [TOOL, "serve", "--stdio", *options],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=tool_environment(),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._pipes = cast(list[io.FileIO], [self._child.stdin, self._child.stdout, self._child.stderr])
        self._input, self._output, self._errors = self._pipes
        _widen(self._input)
        self._writer, self._listener, self._reader = (
            threading.Thread(target=loop, name="biqa", daemon=True)
            for loop in (self._write_requests, self._read_messages, self._read_rows)
        )
        for thread in (self._writer, self._listener, self._reader):
            thread.start()
        try:
            self.description = self._await_greeting(greeting)
        except BaseException:
            self.close()
            raise

    def submit(self, request: Request) -> Future[Row]:
        """Returns once the request is sent, so the caller may then change its pixels."""
        path = b"" if request.path is None else os.fsencode(request.path)
        size = sum(len(part) for part in request.parts)
        row: Future[Row] = Future()
        sent = threading.Event()
        with self._lock:
            if self._ending is not None:
                self.death_was_reported = True
                raise ProcessError(self._ending)
            number = next(self._numbers)
            header = struct.pack("<5i", number, len(path), size, request.width, request.height)
            self._waiting[number] = row
            self._outbox.put(([memoryview(header + path), *request.parts], sent))
        sent.wait()
        return row

    def kill(self) -> None:
        """The child has nothing to save. This takes no lock, so the garbage collector may call it."""
        self._child.kill()

    def close(self) -> None:
        self.kill()
        self._reader.join()
        self._writer.join()

    def disown(self) -> None:
        """Lets a forked process drop its parent's child, which would not end while the fork held its input open."""
        self._child.returncode = 0
        for pipe in self._pipes:
            pipe.close()

    def _await_greeting(self, greeting: Future[Row]) -> Row:
        if greeting.exception() and self._child.returncode == _BAD_INPUT and self._messages:
            raise InvalidInputError(self._messages[0].decode(errors="replace").removeprefix("error: ").strip())
        row = greeting.result()
        if "error" in row:
            raise error_of(row)
        return row

    def _write_requests(self) -> None:
        # Ctrl-C interrupts only the main thread, so it never leaves half a request in the pipe.
        with self._input:
            for parts, sent in iter(self._outbox.get, None):
                # The pipe breaks when the child has died, which _read_rows reports.
                with contextlib.suppress(OSError):
                    while parts:
                        parts[0] = parts[0][self._input.write(parts[0]) :]
                        if not parts[0]:
                            del parts[0]
                sent.set()

    def _read_messages(self) -> None:
        with io.BufferedReader(self._errors) as lines:
            self._messages.extend(lines)

    def _read_rows(self) -> None:
        try:
            # A child that dies may leave half a row.
            with io.BufferedReader(self._output) as lines, contextlib.suppress(ValueError):
                for line in lines:
                    row = json.loads(line)
                    with self._lock:
                        waiting = self._waiting.pop(row.pop("id"))
                    waiting.set_result(row)
        finally:
            self._fail_requests()

    def _fail_requests(self) -> None:
        self.kill()
        code = self._child.wait()
        self._listener.join()
        messages = b"".join(self._messages).decode(errors="replace")
        with self._lock:
            self._ending = f"The scoring process ended with exit code {code}. {messages}".strip()
            self.death_was_reported = bool(self._waiting)
            self._outbox.put(None)
        for waiting in self._waiting.values():
            waiting.set_exception(ProcessError(self._ending))


def _widen(pipe: io.FileIO) -> None:
    """A wide pipe takes a large image in fewer turns. Linux refuses it to a user who has too many."""
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(PermissionError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)
