"""Turns whatever goes wrong into one of the API's refusals."""

from litestar.exceptions import HTTPException

from curbside.core.monitoring.probe import Probe
from curbside.errors import LogUnavailable
from curbside.gateway.refusals import NotFound, Refused, Unavailable


class WrongMethod(Refused):
    code = "wrong_method"
    status = 405


class Internal(Refused):
    code = "internal"
    status = 500


def as_refusal(error: Exception, probe: Probe) -> Refused:
    if isinstance(error, Refused):
        return error
    if isinstance(error, LogUnavailable):  # its text says where the log is
        return Unavailable("the gateway is cut off from the log; try again")
    if isinstance(error, HTTPException) and error.status_code < Internal.status:
        if error.status_code == NotFound.status:
            return NotFound("there is no such route; /v1/openapi.json lists them")
        if error.status_code == WrongMethod.status:
            return WrongMethod("the route does not take this method; see /v1/openapi.json")
        return Refused(error.detail)
    probe.log.error("request failed", exc_info=error)
    return Internal("the gateway has failed; its process log says why")
