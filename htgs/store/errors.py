"""Requests that cannot be met. Each message is a sentence for the user."""


class Refusal(Exception):
    """The base of them all."""


class UnknownRun(Refusal):
    def __init__(self) -> None:
        super().__init__("There is no such run. It may have been deleted.")


class NotOwner(Refusal):
    def __init__(self) -> None:
        super().__init__("Only whoever made this run can change it. You can adjust a copy instead.")


class QueueFull(Refusal):
    """Too many solves are waiting, in all or for one person."""


class StoreUnavailable(Refusal):
    """The database is away, or its disk is full. The request changed nothing, and can be tried again."""
