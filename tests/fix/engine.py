"""The QuickFIX engine as a program, since a fault in it would end the process that holds it.

Each line of input is a message to send, as "35=D|11=a|...". Each line of output is one that it
took or sent, after "in" or "out", or the word "logon".
"""

import os
import sys

import quickfix as fix


class Member(fix.Application):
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
    member, settings = Member(), fix.SessionSettings(sys.argv[1])
    store = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(member, store, settings)
    initiator.start()
    for line in sys.stdin:
        message = fix.Message()
        for tag, value in (field.split("=", 1) for field in line.strip("|\n").split("|")):
            (message.getHeader() if tag == "35" else message).setField(int(tag), value)
        fix.Session.sendToTarget(message, member.session)
    initiator.stop()


if __name__ == "__main__":
    main()
