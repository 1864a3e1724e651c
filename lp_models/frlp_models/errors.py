"""The two ways in which work stops early."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause."""


class OutOfTime(Exception):
    """The time limit passed. The verdict is then "undecided"."""
