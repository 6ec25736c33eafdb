"""`curbside members`."""

from curbside.cli.desk import DEFAULT_GATEWAY, CredentialsFile, Gateway, find_credentials


def members(gateway: Gateway = DEFAULT_GATEWAY, credentials: CredentialsFile = None) -> None:
    """Run simulated members against a live exchange."""
    from functools import partial

    from curbside.cli.live.process import run_until_signalled
    from curbside.cli.live.simulated_trading import run_members
    from curbside.core.monitoring.logs import configure_logs

    configure_logs()
    run_until_signalled(partial(run_members, gateway, find_credentials(credentials)))
