"""Process logs: one JSON object a line, on standard error."""

import logging
import sys

import structlog

_STAMP = [
    structlog.processors.add_log_level,
    structlog.processors.TimeStamper(fmt="iso"),
    structlog.processors.format_exc_info,  # never the locals, which may hold a credential
]


def configure_logs(level: str = "info") -> None:
    """Libraries log through the same handler, but only what is worth an operator's attention."""
    structlog.configure(
        processors=[*_STAMP, structlog.processors.JSONRenderer()],  # type: ignore[list-item]
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            processor=structlog.processors.JSONRenderer(),
            foreign_pre_chain=[structlog.stdlib.add_logger_name, *_STAMP],  # type: ignore[list-item]
        )
    )
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    # aiokafka reports every retry of an outage; the services report the outage itself.
    logging.getLogger("aiokafka").setLevel(logging.DEBUG if level == "debug" else logging.CRITICAL)
