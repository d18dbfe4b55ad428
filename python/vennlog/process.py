"""The `vennlog --serve` process, and the exchange of JSON lines with it."""

import contextlib
import importlib.metadata
import json
import os
import select
import shutil
import signal
import subprocess
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from typing import TypeAlias

from .errors import ProcessEnded
from .terms import Json, parsed

RequestId: TypeAlias = int
Listener: TypeAlias = Callable[[Json], None]

_STOP_SECONDS = 5.0
"""A goal that has not stopped by then never will."""
_WAKEFUL_SECONDS = 1e-4
"""Waking from sleep takes longer than most replies, so they are first awaited awake."""

_written = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def command() -> str:
    """The command that came with this package, even if its environment is not active."""
    try:
        files = importlib.metadata.files("vennlog") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    own = (str(file.locate()) for file in files if file.name == "vennlog")
    found = os.environ.get("VENNLOG") or next(own, None) or shutil.which("vennlog")
    if found is None:
        raise FileNotFoundError("the command vennlog is not installed; the variable VENNLOG may name it")
    return found


def _end(child: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:
        return
    # Without requests it ends in good order, and without a listener it ends even in the middle of a goal.
    for pipe, patience in ((child.stdin, 1.0), (child.stdout, 2.0)):
        if pipe is not None:
            pipe.close()
        try:
            child.wait(patience)
        except subprocess.TimeoutExpired:
            continue
    child.kill()
    child.wait()


class Process:
    def __init__(self, arguments: Sequence[str]) -> None:
        # In a session of its own, Ctrl-C reaches it only through `_stop_goal`.
        self.child = subprocess.Popen(
            arguments, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert self.child.stdin is not None and self.child.stdout is not None
        self._requests, self._replies = self.child.stdin.fileno(), self.child.stdout.fileno()
        os.set_blocking(self._requests, False)
        self._readable, self._either = select.poll(), select.poll()
        self._readable.register(self._replies, select.POLLIN)
        self._either.register(self._replies, select.POLLIN)
        self._either.register(self._requests, select.POLLOUT)
        self._owner = os.getpid()
        self.close = weakref.finalize(self, _end, self.child, self._owner)
        self._lock = threading.Lock()
        self._unfinished: list[bytes] = []
        self._last: RequestId = 0
        self.dropped: list[RequestId] = []
        """Queries to close before the next request. A finaliser may add one in the middle of an exchange."""

    def close_dropped(self) -> None:
        """Does it now, unless an exchange is under way."""
        if not self._lock.locked() and self.close.alive and os.getpid() == self._owner:
            with contextlib.suppress(ProcessEnded):
                self.exchange({"do": "ping"}, lambda _: None)

    def exchange(self, request: dict[str, Json], listener: Listener) -> Json:
        """Gives the reply to a request, and passes the events before it to the listener."""
        if os.getpid() != self._owner:
            raise ProcessEnded("this Prolog belongs to the process that started it; start another after a fork")
        with self._lock:
            if not self.close.alive:
                raise self._ended()
            own = self._last = request["id"] = self._last + 1
            text = (_written(request) + "\n").encode()
            while self.dropped:
                text = b'{"do":"close","query":%d}\n' % self.dropped.pop() + text
            try:
                return self._converse(text, own, listener)
            except ProcessEnded:
                raise
            except BaseException:
                self._stop_goal(request.get("query", own))
                raise

    def _converse(self, text: bytes, own: RequestId, listener: Listener) -> Json:
        lines = self._send(text)
        while True:
            for line in lines:
                message = parsed(line)
                if "id" not in message:
                    listener(message)
                elif message["id"] == own:
                    return message
                elif "error" in message:
                    return message | {"id": own}
            until = time.perf_counter() + _WAKEFUL_SECONDS
            while not self._readable.poll(0) and time.perf_counter() < until:
                os.sched_yield()
            lines = self._receive()

    def _send(self, text: bytes) -> list[bytes]:
        """Reads meanwhile, so that two full pipes cannot wait for each other."""
        lines, rest = [], memoryview(text)
        while rest:
            try:
                rest = rest[os.write(self._requests, rest) :]
            except BlockingIOError:
                if any(pipe == self._replies for pipe, _ in self._either.poll()):
                    lines += self._receive()
            except BrokenPipeError:
                break
        return lines

    def _receive(self) -> list[bytes]:
        chunk = os.read(self._replies, 1 << 16)
        if not chunk:
            raise self._ended()
        *lines, rest = chunk.split(b"\n")
        if lines and self._unfinished:
            lines[0], self._unfinished = b"".join([*self._unfinished, lines[0]]), []
        if rest:
            self._unfinished.append(rest)
        return lines

    def _stop_goal(self, query: RequestId) -> None:
        """Gets back in step after an exception, which may have come in the middle of a line either way."""
        self._last += 1
        wanted, until = b'{"id":%d,' % self._last, time.monotonic() + _STOP_SECONDS
        try:
            self.child.send_signal(signal.SIGINT)
            lines = self._send(b'\n{"id":%d,"do":"close","query":%d}\n' % (self._last, query))
            while not any(wanted in line for line in lines):
                if time.monotonic() > until:
                    raise TimeoutError
                if self._readable.poll(50):
                    lines = self._receive()
                else:
                    self.child.send_signal(signal.SIGINT)
        except BaseException:
            self.child.kill()
            self.close()

    def _ended(self) -> ProcessEnded:
        self.close()
        status = self.child.returncode
        how = f"was ended by signal {-status}" if status < 0 else f"has ended with status {status}"
        return ProcessEnded(f"the vennlog process {how}, and its program is gone; start a new Prolog")
