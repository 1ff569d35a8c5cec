from collections.abc import Sequence

VERSION: str

class Refusal(Exception):
    """Its arguments are the exit code, the message, the file, the line and the column."""

class Answer:
    def render(self, format: str) -> str: ...
    def exit_code(self) -> int: ...

def run(
    arguments: list[str],
    columns: list[tuple[str, str, bytes | Sequence[object]]] | None,
    index: list[str],
    assignments: str | None,
    texts: dict[str, str],
) -> Answer: ...
def command(arguments: list[str]) -> int: ...
