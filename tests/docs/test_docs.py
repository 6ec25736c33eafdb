"""Every shell block in the README and docs/ is run, page by page, in an empty folder."""

import os
import re
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from typer.main import get_command

from curbside.cli.main import app
from curbside.core.credentials import read_credentials
from infra.kafka.broker import CannotRun, jars
from tests.support.live import free_port, wait_for

REPOSITORY = Path(__file__).parents[2]
BIN = Path(sys.executable).parent
PAGES = {
    page.name: page.read_text("utf-8")
    for page in [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md"))]
}
EXCHANGE = "curbside up --config infra/exchange.toml --start-at 2027-03-01T10:00 &"
SHORT_DAY = "curbside replay --sample --until 2024-10-14T20:30 --log "

# What a page takes for granted before a command.
GIVEN = {
    "curl ": EXCHANGE,
    "curbside desk halt": EXCHANGE,
    "curbside replay --log curbside.log": SHORT_DAY + "curbside.log",
    "curbside serve history": SHORT_DAY + "day.log",
    "curbside export --log kafka": SHORT_DAY + "kafka://localhost:9092/prod",
}
# Commands that run until they are stopped, and what each prints once it works.
SERVERS = {
    "make demo": r"http://127\.0\.0\.1:\d+",
    "curbside up": r'"protocol": ?"http"',
    "curbside serve": r'"event": ?"ready"',
    "curbside members": r'"event": ?"trading"',
    "python3 -m infra.kafka start": r"Kafka is ready",
    "python3 -m infra.kafka tool": r'SPXW.*\t\{"type":"quote"',
}


def blocks(page):
    found = re.findall(r"^```sh\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)
    return [block.replace("\\\n", "").splitlines() for block in found]


def lookup(table, command):
    return next((value for start, value in table.items() if command.startswith(start)), None)


class Shell:
    """Runs commands as they are written, but for addresses, which become the test's own."""

    def __init__(self, folder, fixture):
        self.folder, self.fixture, port = folder, fixture, free_port()
        (folder / "infra").symlink_to(REPOSITORY / "infra")
        (folder / "examples").symlink_to(REPOSITORY / "examples")
        (folder / "Makefile").symlink_to(REPOSITORY / "Makefile")
        self.env = os.environ | {
            "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
            "CURBSIDE_PORT": str(port),
            "CURBSIDE_RESEND_PORT": "0",
            "CURBSIDE_GATEWAY": f"http://127.0.0.1:{port}",
            "MAKEFLAGS": "",
        }
        make = f"make --old-file=.venv/.ready BIN={BIN} "
        self.changes = {
            r"(127\.0\.0\.1|localhost):9092": lambda _: fixture("kafka").address,
            r"postgresql://\S+": lambda _: fixture("postgres").dsn(),
            r"^curl ": "curl --fail --noproxy '*' ",
            r":8000": f":{port}",
            r"-port \d+": "-port 0",
            r"(--(opra|pitch) 127\.0\.0\.1)(:\d+)?": lambda found: f"{found[1]}:{free_port()}",
            r"--speed 60 --log": "--speed 10000 --log",
            r"--sample( .*)? --log kafka\S+$": r"\g<0> --until 2024-10-14T20:30",
            r"~/": "./",
            r"^make test": f"{make} test PYTEST_ARGS={REPOSITORY}/tests/rulebook/test_bands.py",
            r"^make demo": f"{make} demo",
        }

    def run(self, command, background):
        assert not re.search(r"docker|make (up|down)", command), "it would touch real containers"
        if given := lookup(GIVEN, command):
            self.run(given, background)
        if command.startswith("python3 -m infra.kafka"):
            need_jars()
        if "$TOKEN" in command:
            tokens = read_credentials(self.folder / "curbside.log.credentials.toml")
            self.env["TOKEN"] = tokens.firms["ACME"]
        sign_of_life, stays = lookup(SERVERS, command), command.endswith("&")
        for pattern, change in self.changes.items():
            command = re.sub(pattern, change, command)
        if command.startswith("export "):
            self.env.update([command.removeprefix("export ").split("=", 1)])
        elif sign_of_life is None:
            with self.start(command) as (process, output):
                assert process.wait(120) == 0, f"{command}\n{output.read_text()}"
        else:
            with ExitStack() as stack:
                started = self.start(command.removesuffix("&"))
                self.await_life(
                    *(background if stays else stack).enter_context(started), sign_of_life
                )

    def await_life(self, process, output, sign):
        def alive():
            assert process.poll() is None, f"{process.args}\n{output.read_text()}"
            return re.search(sign, output.read_text(errors="replace"))

        wait_for(alive, f"{process.args} to print {sign}")

    @contextmanager
    def start(self, command):
        output = self.folder / f"{len(list(self.folder.glob('*.out')))}.out"
        with output.open("wb") as file:
            process = subprocess.Popen(
                ["bash", "-c", command],
                cwd=self.folder,
                env=self.env,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        try:
            yield process, output
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)
                process.wait(60)


def need_jars():
    try:
        jars()
    except CannotRun as error:
        pytest.skip(f"no Kafka: {error}")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_the_commands_on_a_page_work(page, tmp_path, request):
    shell = Shell(tmp_path, request.getfixturevalue)
    for block in blocks(page):
        with ExitStack() as background:
            for command in block:
                shell.run(command, background)


@pytest.mark.parametrize("page", PAGES)
def test_commands_named_in_the_text_exist_with_their_options(page):
    for span in re.findall(r"`curbside ([^`]+)`", PAGES[page]):
        command, words = get_command(app), span.split()
        while words and hasattr(command, "commands") and not words[0].startswith("-"):
            command = command.commands[words.pop(0)]
        options = {name for each in command.params for name in each.opts + each.secondary_opts}
        assert {word for word in words if word.startswith("--")} <= options | {"--help"}, span


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = REPOSITORY if page == "README.md" else REPOSITORY / "docs"
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = folder / (path or page)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]
