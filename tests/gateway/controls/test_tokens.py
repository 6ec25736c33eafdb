"""A running gateway follows its credentials file."""

import re
from contextlib import closing

import pytest

from curbside.core import credentials
from curbside.errors import ConfigError
from curbside.gateway.token_file import Owner, TokenFile
from tests.gateway.http.exchange import receive
from tests.support.live import wait_for


def works(live, token):
    return live.http.get("/status", headers={"Authorization": f"Bearer {token}"}).status_code != 401


def without(text, *names):
    return re.sub(rf'^"?({"|".join(names)})"? = .*\n', "", text, flags=re.MULTILINE)


def line_of(path, name):
    found = re.search(rf'^"?{name}"? = "(\w+)"', path.read_text(), re.MULTILINE)
    return found and found[1]


def test_a_new_firm_gets_a_token_with_no_request(live):
    live.post("desk", "/desk/rule_change", {"settings": {"firms": {"NEWCO": {}}}})
    assert works(live, wait_for(lambda: line_of(live.credentials, "NEWCO"), "a token"))


def test_deleted_tokens_are_replaced_and_their_sessions_end_despite_a_bad_entry(live):
    path, names = live.credentials, ("desk", "signals", "GONE")
    old = {name: live.token(name) for name in (*names, "TYPO", "KEPT")}
    with closing(live.log_on("GONE")) as fix, live.socket("desk", "requests") as socket:
        receive(socket)
        path.write_text(without(path.read_text(), *names).replace(f'"{old["TYPO"]}"', "oops"))
        assert receive(socket)["error"] == "not_authenticated"
        assert "token has changed" in fix.expect("35=5")[58]
    live.wait_for_log("connection ended", firm="GONE")
    assert [name for name, token in old.items() if works(live, token)] == ["KEPT"]
    assert all(works(live, line_of(path, name)) for name in names)
    assert "TYPO is shut out" in live.text()
    path.write_text(path.read_text().replace("oops", f'"{old["TYPO"]}"'))
    wait_for(lambda: works(live, old["TYPO"]), "the mended entry to count")
    assert not any(token in live.text() for token in old.values())


class Followed:
    def __init__(self, path):
        self.path, self.complaints = path, []
        self.file = TokenFile(path, self.complaints.append)
        self.file.refresh("ABC")
        self.text, self.first = path.read_text(), dict(self.file.tokens)

    def survivors(self, text, looks=2):
        self.path.write_text(text)
        for _ in range(looks):
            self.file.refresh("ABC")
        return [o.name for o, token in self.first.items() if self.file.tokens.get(o) == token]


@pytest.fixture
def followed(tmp_path):
    return Followed(tmp_path / "tokens.toml")


@pytest.mark.parametrize(
    "bad", ['B = "short"', "B = 7", "B = ", 'B = "unclosed', "[firms", 'B = "{a}"', "{a}"]
)
def test_no_bad_entry_keeps_another_token_alive(followed, bad):
    token = followed.first[Owner("A", True)]
    line = bad.format(a=token)
    survivors = followed.survivors(f"{without(followed.text, 'B', 'C')}{line}\n")
    assert survivors == ["desk", "signals", *([] if line.startswith(f'B = "{token}') else "A")]
    assert followed.file.tokens[Owner("C", True)] == line_of(followed.path, "C")
    assert line in followed.path.read_text()
    assert followed.complaints and token not in str(followed.complaints)


def test_a_file_caught_empty_or_wholly_unreadable_changes_nothing(followed):
    everyone = ["desk", "signals", "A", "B", "C"]
    assert followed.survivors("", looks=1) == everyone
    assert followed.survivors("not toml [") == everyone
    assert followed.path.read_text() == "not toml ["


def test_a_token_is_withdrawn_even_if_no_new_one_can_be_written(followed, monkeypatch):
    def fail(path, text):
        raise ConfigError("read-only")

    with monkeypatch.context() as patch:
        patch.setattr(credentials, "write_private", fail)
        assert followed.survivors(without(followed.text, "desk")) == ["signals", "A", "B", "C"]
    followed.survivors(followed.path.read_text())
    assert followed.file.tokens[Owner("desk", False)] == line_of(followed.path, "desk")


def test_a_start_replaces_a_deleted_desk_token(followed):
    followed.path.write_text(without(followed.text, "desk"))
    tokens = credentials.ensure_credentials(followed.path, "ABC")
    assert tokens == credentials.read_credentials(followed.path)
    assert tokens.desk not in followed.text and tokens.signals in followed.text
