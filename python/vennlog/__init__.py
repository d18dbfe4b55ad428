"""A Prolog with Boolean, integer and set constraints, run as a process of its own."""

from .errors import ProcessEnded, PrologError, PrologWarning, TimeLimitExceeded
from .prolog import Answer, Answers, Prolog
from .terms import AllBut, Data, Term, Value, Variable

__all__ = [
    "AllBut",
    "Answer",
    "Answers",
    "Data",
    "ProcessEnded",
    "Prolog",
    "PrologError",
    "PrologWarning",
    "Term",
    "TimeLimitExceeded",
    "Value",
    "Variable",
]
