"""The two ways in which a measurement can be missing."""


class Skipped(Exception):
    """It cannot be made here: the data is absent, or a peer would take too long."""


class Failed(Exception):
    """A solver broke down or gave a wrong answer. The benchmark goes on, and ends with status 1."""
