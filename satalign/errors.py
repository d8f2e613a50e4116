"""What can go wrong. Each message is one line that names the cause."""


class InputError(ValueError):
    """A file, value or option cannot be used. Commands exit with status 2."""


class UnreachableError(InputError):
    """The final marking is proved unreachable, so no alignment exists."""


class NotApplicableError(InputError):
    """An engine was asked to run outside its class of models."""


class LimitError(InputError):
    """An input is past one of the stated limits."""


class CheckError(Exception):
    """A witness does not replay. Commands exit with status 1."""


class InputWarning(UserWarning):
    """The input was usable, but a reading was chosen that the user should know of."""
