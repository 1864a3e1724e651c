"""The two ways in which work stops early."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause.

    Example:
        >>> try:
        ...     frlp.certify("water-filling", n=0)
        ... except frlp.InputError as error:
        ...     print(error)
        n must be a whole number from 1 to 100,000, not 0
    """


class Undecided(Exception):
    """No answer was reached. The message is one line that says why, and what to try.

    Example:
        >>> try:
        ...     frlp.solve("water-filling", time_limit=1e-9)
        ... except frlp.Undecided as error:
        ...     print(error)
        the time limit was reached
    """


class OutOfTime(Undecided):
    """The time limit passed."""
