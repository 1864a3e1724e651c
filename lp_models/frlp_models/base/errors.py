"""The two ways in which work stops early."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause."""


class Undecided(Exception):
    """No answer was reached. The message is one line that says why, and what to try."""


class OutOfTime(Undecided):
    """The time limit passed."""
