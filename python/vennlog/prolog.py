"""Programs, queries and answers."""

import os
import sys
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from types import TracebackType

from .errors import PrologError, PrologWarning
from .process import Process, RequestId, command
from .terms import Data, Json, Value, decoded, encoded

_AHEAD = 256
"""So many answers come at once where that cannot be noticed."""


class Answer(dict[str, Value]):
    """The values of the query's bound variables, by name. It is true even if there are none."""

    constraints: list[str]
    """What is left of the constraints on the variables, as goals."""
    output: str
    """What the program printed since the answer before."""

    def __bool__(self) -> bool:
        return True


class _Events:
    """Gathers what comes before a reply."""

    def __init__(self) -> None:
        self.answers: deque[Answer] = deque()
        self.printed: list[str] = []
        self.reports: list[str] = []

    def __call__(self, event: Json) -> None:
        if "bindings" in event:
            answer = Answer(event["bindings"])
            for name, data in answer.items():
                answer[name] = decoded(data)
            answer.constraints, answer.output = event["constraints"], "".join(self.printed)
            self.printed.clear()
            self.answers.append(answer)
        elif "output" in event:
            self.printed.append(event["output"])
        elif "error_output" in event:
            sys.stderr.write(event["error_output"])
        elif report := event.get("warning") or event.get("problem"):
            self.reports.append(report["report"].removeprefix("Warning: ").rstrip())

    def exchange(self, process: Process, request: dict[str, Json]) -> Json:
        reply = process.exchange(request, self)
        while self.reports:
            warnings.warn(self.reports.pop(0), PrologWarning, stacklevel=4)
        return reply


class Answers(Iterator[Answer]):
    """The answers to a query. Each is computed when it is asked for, and dropping them ends the query."""

    def __init__(self, process: Process, request: dict[str, Json]) -> None:
        self._process, self._events = process, _Events()
        self._request: dict[str, Json] | None = request
        self._open: RequestId | None = None

    @property
    def output(self) -> str:
        """What the program printed after the last answer."""
        return "".join(self._events.printed)

    def _fetch(self, most: int) -> None:
        request, known = self._request, self._open
        self._request = self._open = None
        if request is None:
            return
        request["most"] = most
        reply = self._events.exchange(self._process, request)
        if "error" in reply:
            self._events.answers.clear()
            raise PrologError.of(reply["error"])
        if reply["more"]:
            self._open = known or reply["id"]
            self._request = {"do": "next", "query": self._open, "ahead": _AHEAD}

    def __next__(self) -> Answer:
        if not self._events.answers:
            self._fetch(1)
        if not self._events.answers:
            raise StopIteration
        return self._events.answers.popleft()

    def all(self) -> list[Answer]:
        """The remaining answers, without a round trip for each."""
        self._fetch(0)
        answers = list(self._events.answers)
        self._events.answers.clear()
        return answers

    def close(self) -> None:
        query, self._request, self._open = self._open, None, None
        self._events.answers.clear()
        if query is not None:
            self._process.dropped.append(query)
            self._process.close_dropped()

    __del__ = close


class Prolog:
    """A program in a process of its own, which ends with `close`, a `with` block or this process."""

    def __init__(self, *, memory: str | None = None, threads: int | None = None, timeout: float | None = None) -> None:
        """These are the command's options; `timeout` is in seconds, for each text and each query."""
        options = {"memory": memory, "threads": threads, "timeout": timeout}
        given = [f"--{name}={value}" for name, value in options.items() if value is not None]
        self._process = Process([command(), "--serve", *given])
        self._request({"do": "ping"})

    def _request(self, request: dict[str, Json]) -> str:
        events = _Events()
        reply = events.exchange(self._process, request)
        if "error" in reply:
            raise PrologError.of(reply["error"])
        return "".join(events.printed)

    def load(self, text: str, name: str | None = None) -> str:
        """Adds a program, and gives what its directives print. It replaces an earlier one of this name."""
        return self._request({"do": "load", "text": text, "name": name})

    def consult(self, path: str | os.PathLike[str]) -> str:
        """The same for a file."""
        return self._request({"do": "consult", "file": os.path.abspath(path)})

    def _query(self, text: str, timeout: float | None, bindings: dict[str, Data], once: bool) -> Answers:
        data = {name: encoded(value) for name, value in bindings.items()}
        return Answers(self._process, {"do": "query", "text": text, "bindings": data, "timeout": timeout, "once": once})

    def query(self, text: str, /, *, timeout: float | None = None, **bindings: Data) -> Answers:
        """Each keyword argument is the value of that variable. `timeout` is for all answers together, in seconds."""
        return self._query(text, timeout, bindings, once=False)

    def once(self, text: str, /, *, timeout: float | None = None, **bindings: Data) -> Answer | None:
        """The first answer, if there is one."""
        return next(self._query(text, timeout, bindings, once=True), None)

    def add_facts(self, name: str, rows: Iterable[Sequence[Data]]) -> None:
        """Asserts one fact for each row."""
        listed = list(rows)
        if any(isinstance(row, str) or not isinstance(row, Sequence) for row in listed):
            raise TypeError("each row must be a list or a tuple of the fact's arguments")
        goal = "forall(lists:member(_Row, Rows), (_Fact =.. [Name|_Row], assertz(_Fact)))"
        self.once(goal, Name=name, Rows=listed)

    def close(self) -> None:
        self._process.close()

    def __enter__(self) -> "Prolog":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()
