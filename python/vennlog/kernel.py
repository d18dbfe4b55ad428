"""The Jupyter kernel. A cell holds clauses and `?-` queries."""

import importlib.metadata
import re
from typing import Any

from ipykernel.kernelapp import IPKernelApp
from ipykernel.kernelbase import Kernel

from .errors import ProcessEnded
from .process import Process, command
from .terms import Json

_VERSION = importlib.metadata.version("vennlog")


def _word_start(code: str, cursor: int) -> int:
    return cursor - len(re.split(r"\W", code[:cursor])[-1])


class VennlogKernel(Kernel):
    implementation = "vennlog"
    implementation_version = _VERSION
    banner = f"vennlog {_VERSION}. A cell holds clauses and ?- queries."
    language_info = {"name": "prolog", "mimetype": "text/x-prolog", "file_extension": ".pl", "pygments_lexer": "prolog"}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._process = Process([command(), "--serve"])
        self._cell_names: dict[str, str] = {}

    def _publish(self, kind: str, content: Json) -> None:
        self.session.send(self.iopub_socket, kind, content, parent=self.get_parent())  # type: ignore[union-attr,no-untyped-call]

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: Json = None,
        allow_stdin: bool = False,
        *,
        cell_meta: Json = None,
        cell_id: str | None = None,
    ) -> Json:
        errors: list[Json] = []

        def show(event: Json) -> None:
            if report := event.get("problem") or event.get("error"):
                lines = (report.get("report") or report["message"]).splitlines()
                errors.append({"ename": report.get("kind") or "error", "evalue": report["message"], "traceback": lines})
                self._publish("error", errors[-1])
            elif silent:
                return
            elif "picture" in event:
                self._publish(
                    "display_data",
                    {"data": {"image/svg+xml": event["picture"], "text/plain": "a picture"}, "metadata": {}},
                )
            elif "output" in event:
                self._publish("stream", {"name": "stdout", "text": event["output"]})
            elif "error_output" in event or "warning" in event:
                self._publish(
                    "stream", {"name": "stderr", "text": event.get("error_output") or event["warning"]["report"]}
                )

        # A client that does not name its cells still repeats their text.
        name = self._cell_names.setdefault(cell_id or code, f"cell {len(self._cell_names) + 1}")
        try:
            show(self._process.exchange({"do": "run", "name": name, "text": code}, show))
        except KeyboardInterrupt:
            show({"error": {"kind": "interrupted", "message": "Interrupted; the program is kept."}})
        except ProcessEnded:
            self._process = Process([command(), "--serve"])
            show({"error": {"kind": "ended", "message": "vennlog has ended and starts afresh; run the cells again."}})
        outcome = (
            {"status": "error", **errors[0]} if errors else {"status": "ok", "payload": [], "user_expressions": {}}
        )
        return {"execution_count": self.execution_count, **outcome}

    def _ask(self, request: dict[str, Json], events: list[Json]) -> Json:
        try:
            return self._process.exchange(request, events.append)
        except ProcessEnded:
            return {}

    async def do_complete(self, code: str, cursor_pos: int) -> Json:
        start = _word_start(code, cursor_pos)
        names = self._ask({"do": "names"}, []).get("names", [])
        matches = [name for name in names if start < cursor_pos and name.startswith(code[start:cursor_pos])]
        return {"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": cursor_pos, "metadata": {}}

    async def do_inspect(self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Json = ()) -> Json:
        cursor = cursor_pos - code[:cursor_pos].endswith("(")
        word = re.split(r"\W", code[_word_start(code, cursor) :])[0]
        events: list[Json] = []
        if word in self._ask({"do": "names"}, []).get("names", []):
            self._ask({"do": "query", "text": "help(Name)", "bindings": {"Name": word}, "once": True}, events)
        text = "".join(event.get("output", "") for event in events)
        return {"status": "ok", "found": bool(text), "data": {"text/plain": text} if text else {}, "metadata": {}}

    async def do_is_complete(self, code: str) -> Json:
        is_complete = re.search(r"(^|\.)\s*(%[^\n]*\s*)*\Z", code)
        return {"status": "complete"} if is_complete else {"status": "incomplete", "indent": "    "}

    async def do_shutdown(self, restart: bool) -> Json:
        self._process.close()
        return {"status": "ok", "restart": restart}


if __name__ == "__main__":
    IPKernelApp.launch_instance(kernel_class=VennlogKernel)
