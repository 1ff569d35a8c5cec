"""Exceptions, and messages that name keywords where the command's name flags."""

import re

_FLAGS = (
    "arm-sizes|arms|assignments|assume|block|claims|claim|cluster|count|decimal|delimiter|design|engine|for|given"
    "|keep-missing|levels|max-arms|max-assignments|max-natural|max-units|max-work|notation|outcome"
    "|population|scores|shard|sharp-null|sheet|threads|treatment|unit|wide"
)


def in_keywords(message: str) -> str:
    def keyword(found: re.Match[str]) -> str:
        name = "for_" if found[1] == "for" else found[1].replace("-", "_")
        # The name of a piece of source, as in `--design:1:5`, is not being recommended.
        return name + found[2] if found[2] == ":" else name + "="

    message = re.sub(r"\(as in (\w+)=(\d),(\w+)=(\d)\)", r"(as in {'\1': \2, '\3': \4})", message)
    return re.sub(rf"(?<![\w-])--({_FLAGS})(?![\w-])(:|=| (?='|\d|point|comma)|)", keyword, message)


def in_rows(message: str) -> str:
    """For a frame, whose rows the reader counts as lines."""
    return re.sub(r"(,|\bon|\bfrom) line (\d)", r"\1 row \2", message)


class Error(Exception):
    """A job gave no answer. A false claim is a verdict, and not an error."""

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, column: str | None = None
    ) -> None:
        super().__init__(message)
        self.file = file
        """The table, claim file or document that is at fault."""
        self.line = line
        """Its line or, in a frame, its row; from 1."""
        self.column = column
        """The header of a table's column."""


class InputError(Error, ValueError):
    """A table, a claim file, a document, an expression or a keyword cannot be read."""


class UndefinedError(Error, ArithmeticError):
    """The value that was asked for is undefined."""


class IncompleteError(Error):
    """The job is over a limit, or `derive` found no closed form."""


class TableWarning(UserWarning):
    """Something had to be assumed about a table, or its design."""


BY_EXIT_CODE: dict[int, type[Error]] = {1: UndefinedError, 2: InputError, 3: IncompleteError}
