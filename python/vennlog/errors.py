"""What can go wrong."""

from .terms import Json, Value, decoded


class PrologError(Exception):
    """A syntax error or an uncaught exception. It prints as the command's report."""

    kind: str | None
    """Such as `type_error`; None for a term that is no ISO error."""
    term: Value
    message: str
    help: str | None
    file: str | None
    line: int | None
    column: int | None

    @staticmethod
    def of(report: Json) -> "PrologError":
        is_late = (report.get("term") or "").startswith("error(resource_error(timeout)")
        text = (report.get("report") or report["message"]).removeprefix("Error: ").rstrip()
        error = (TimeLimitExceeded if is_late else PrologError)(text)
        error.kind, error.message, error.help = report.get("kind"), report["message"], report.get("help")
        error.file, error.line, error.column = report.get("file"), report.get("line"), report.get("column")
        error.term = decoded(report.get("value"))
        return error


class TimeLimitExceeded(PrologError, TimeoutError):
    """A query has used up its time."""


class PrologWarning(UserWarning):
    """A warning about a program, such as of a singleton variable."""


class ProcessEnded(RuntimeError):
    """The process has been closed, has halted or has died, and its program is gone."""
