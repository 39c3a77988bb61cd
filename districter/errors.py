"""The two ways in which a job ends early."""


class InputError(ValueError):
    """The input or the options cannot be used. The message gives the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the job."""
