"""The errors that reach the user as a message, never as a traceback."""

from pathlib import Path


class InputError(Exception):
    """Input that cannot be used. Each problem names the file, the place and the remedy."""

    files: tuple[Path, ...] = ()
    """Of a refused project: its file and those that it names, as far as they were seen."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class MechanismError(InputError):
    """The supports let the structure move as a rigid body."""
