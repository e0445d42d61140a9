"""How the outside world can fail a valid experiment."""


class StoreError(OSError):
    """The output cannot be read or written. The message says where, why and what to do."""


class StoppedError(StoreError):
    """The output failed after a run had begun, so there is something to resume."""
