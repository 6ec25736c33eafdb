"""The QuickFIX engine as a program, since a fault in it would end the process that holds it.

Each line of input is a message to send, as "35=D|11=a|...". Each line of output is one that it
took or sent, after "in" or "out", or the word "logon".
"""

import os
import re
import sys

import quickfix as fix


class FirmSession(fix.Application):
    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        say("logon")

    def onLogout(self, session):
        say("logout")

    def toAdmin(self, message, session):
        if message.getHeader().getField(35) == "A":
            message.setField(554, os.environ["TOKEN"])
        self.toApp(message, session)

    def toApp(self, message, session):
        message.getHeader().setField(50, "DESK")
        message.getHeader().setField(57, "TEST")
        say("out", message.toString())

    def fromAdmin(self, message, session):
        say("in", message.toString())

    def fromApp(self, message, session):
        say("in", message.toString())


def say(*words):
    os.write(1, (" ".join(words).replace("\x01", "|") + "\n").encode())


def main():
    member, settings = FirmSession(), fix.SessionSettings(sys.argv[1])
    store = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(member, store, settings)
    initiator.start()
    for line in sys.stdin:
        fix.Session.sendToTarget(message_of(line), member.session)
    initiator.stop()


def message_of(line):
    """Legs come last, and each begins with 654."""
    body, *legs = re.split(r"\|(?=654=)", line.strip("|\n"))
    message = fix.Message()
    for tag, value in fields_of(body):
        (message.getHeader() if tag == 35 else message).setField(tag, value)
    for leg in legs:
        group = fix.Group(555, 654)
        for tag, value in fields_of(leg):
            group.setField(tag, value)
        message.addGroup(group)
    return message


def fields_of(text):
    return [(int(tag), value) for tag, value in (x.split("=", 1) for x in text.split("|"))]


if __name__ == "__main__":
    main()
