"""The errors that reach the user as a message, never as a traceback."""


class InputError(Exception):
    """Input that cannot be used. Each problem names the file, the place and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class MechanismError(InputError):
    """The supports let the structure move as a rigid body."""
