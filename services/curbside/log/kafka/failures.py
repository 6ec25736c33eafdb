# mypy: disable-error-code="import-untyped"
"""Tells the failures that an operator must put right from those that may pass."""

import logging
import ssl
from typing import Final

from aiokafka import errors

from curbside.errors import LogError, LogUnavailable

FAILURES: Final = (errors.KafkaError, OSError)  # a TimeoutError is an OSError

_BAD_SIGN_IN: Final = (
    errors.SaslAuthenticationFailed,
    errors.UnsupportedSaslMechanismError,
    errors.IllegalSaslStateError,
)
_NOT_ALLOWED: Final = (
    errors.TopicAuthorizationFailedError,
    errors.ClusterAuthorizationFailedError,
    errors.TransactionalIdAuthorizationFailed,
)
_TOO_LARGE: Final = (errors.MessageSizeTooLargeError, errors.RecordListTooLargeError)

# aiokafka reports every retry, and at DEBUG every request, the one with the password included.
logging.getLogger("aiokafka").addHandler(logging.NullHandler())
logging.getLogger("aiokafka.conn").addFilter(lambda record: record.levelno > logging.DEBUG)


def explain(error: BaseException, servers: str) -> LogError:
    kafka = f"Kafka at {servers}"
    if isinstance(error, _BAD_SIGN_IN):
        return LogError(
            f"{kafka} refused the sign-in ({type(error).__name__}); check CURBSIDE_KAFKA_USERNAME, "
            "the password, CURBSIDE_KAFKA_SASL_MECHANISM and CURBSIDE_KAFKA_SECURITY_PROTOCOL"
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return LogError(
            f"the certificate of {kafka} is not trusted ({error.verify_message}); check the host "
            "name and CURBSIDE_KAFKA_CA_FILE"
        )
    if isinstance(error, _NOT_ALLOWED):
        return LogError(
            f"{kafka} denies access ({error}); allow this user the topics and transactional ids "
            "that begin with the log's prefix"
        )
    if isinstance(error, _TOO_LARGE):
        return LogError(f"{kafka} refused a record as too large; raise max.message.bytes")
    cause = "no answer in time" if isinstance(error, TimeoutError) else str(error) or repr(error)
    return LogUnavailable(f"{kafka} is unavailable: {cause}")
