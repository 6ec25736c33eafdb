"""Why the gateway does not pass a request on, or cannot say how it ended."""

from curbside.errors import CurbsideError


class Refused(CurbsideError):
    """The request did not reach the log. `code` is stable, and `status` is HTTP's."""

    code = "bad_request"
    status = 400


class NotAuthenticated(Refused):
    code = "not_authenticated"
    status = 401


class Forbidden(Refused):
    code = "forbidden"
    status = 403


class NotFound(Refused):
    code = "not_found"
    status = 404


class KeyReused(Refused):
    code = "key_reused"
    status = 409


class TooLarge(Refused):
    code = "too_large"
    status = 413


class TooFast(Refused):
    code = "too_fast"
    status = 429


class Unavailable(Refused):
    code = "unavailable"
    status = 503


class Unanswered(Refused):
    """The one exception: this request may be in the log. Sending it again is safe."""

    code = "unanswered"
    status = 504
