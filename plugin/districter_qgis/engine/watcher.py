"""How a job speaks to its user, and the two ways in which it ends early."""


class Problem(Exception):
    """A job cannot be done. The message is plain text, with the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the job."""


class Watcher:
    """Hears a job's progress, on the job's thread. This one ignores it and never cancels."""

    def step(self, stage: str, fraction: float) -> None:
        """`fraction` of the named stage is done."""

    def remark(self, text: str) -> None:
        """Something for the log."""

    def is_cancelled(self) -> bool:
        return False

    def check(self) -> None:
        if self.is_cancelled():
            raise Cancelled
