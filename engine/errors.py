"""The errors that a user can meet, each with its exit status."""

OUR_FAULT = "This is a fault in v2g-engine, not in your input."


class EngineError(Exception):
    """Something the user can act on. Each fault is one message."""

    exit_status = 70

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class InputError(EngineError):
    """A spec, a data file, a folder or an option cannot be used."""

    exit_status = 2


class NoPlanError(EngineError):
    """A plan is infeasible, or none was found in time. The steps before it are kept."""

    exit_status = 3


class StorageError(EngineError):
    """Results could not be written, as when the disk is full. The run can be resumed."""

    exit_status = 2
