"""How history fails."""

from curbside.errors import CurbsideError


class HistoryUnavailable(CurbsideError):
    """The database cannot be reached or used just now."""

    exit_status = 1


class WrongDatabase(CurbsideError):
    """The database does not suit this log or this release, and waiting will not change that."""
