"""A stable code, the rule, and what to do."""

from typing import NamedTuple

from curbside_schemas.control import Refusal
from curbside_schemas.values import Record


class Reason(NamedTuple):
    code: str
    rule: str | None
    text: str

    def about(self, **facts: object) -> "Reason":
        """This reason, with the facts of the case filled into its text."""
        return Reason(self.code, self.rule, self.text.format(**facts))

    def saying(self, text: str) -> "Reason":
        """This reason, in a case that its usual remedy does not fit."""
        return Reason(self.code, self.rule, text)

    def under(self, rule: str) -> "Reason":
        return Reason(self.code, rule, self.text)

    def refusing(self, record: Record) -> Refusal:
        return Refusal(record.ts, self.code, self.rule, self.text, number=record.number)
