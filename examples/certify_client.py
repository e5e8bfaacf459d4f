"""A QuickFIX client that `exchange certify` drives, with no tester:

    exchange certify --driver "python examples/certify_client.py" --html report.html

Each line on standard input is an action, and gets one line in answer. To certify your own system,
keep `Harness` and put your order entry in place of `Client`. It needs the `quickfix` extra.
"""

import argparse
import itertools
import json
import sys
import threading
import uuid
from dataclasses import dataclass, field
from decimal import Decimal

import quickfix as fix

from exchange.model.bundled import bundled

DICTIONARIES = {
    "FIX.4.2": {"DataDictionary": "FIX42.xml"},
    "FIX.4.4": {"DataDictionary": "FIX44.xml"},
    "FIX.5.0SP2": {"TransportDataDictionary": "FIXT11.xml", "AppDataDictionary": "FIX50SP2.xml"},
}
ENDINGS = {"2": "filled", "4": "canceled", "8": "rejected", "C": "expired"}  # by OrdStatus


@dataclass
class Order:
    """Fills are kept by ExecID, so that a copy counts once and a break can take one back."""

    client_id: str
    shares: int
    price: str | None
    status: str = "open"
    leaves: int = 0
    fills: dict[str, tuple[int, Decimal]] = field(default_factory=dict)

    def apply(self, report):
        if "19" in report:
            self.fills[report["19"]] = (0, Decimal(0))
        elif int(report.get("32", 0)):
            self.fills[report["17"]] = (int(report["32"]), Decimal(report["31"]))
        if report["150"] == "5":  # only now does a replace take effect
            self.client_id = report["11"]
            self.shares, self.price = int(report["38"]), report.get("44")
        self.status = ENDINGS.get(report["39"], "open")
        self.leaves = int(report["151"])

    def state(self):
        filled = sum(shares for shares, _ in self.fills.values())
        cost = sum(shares * price for shares, price in self.fills.values())
        return {
            "status": self.status,
            "shares": self.shares,
            "price": self.price,
            "filled": filled,
            "leaves": self.leaves,
            "average_price": str(cost / filled) if filled else "0",
        }


class Client(fix.Application):
    """QuickFIX does the session's work, and calls this on a thread of its own."""

    def __init__(self, session):
        super().__init__()
        self.session = session
        self.orders = {}  # by every ClOrdID that each has had
        self.lock = threading.Lock()
        self.resetting = False
        prefix = uuid.uuid4().hex[:6]
        self.ids = (f"{prefix}-{number}" for number in itertools.count(1))

    def onCreate(self, session):
        pass

    def onLogon(self, session):
        self.resetting = False

    def onLogout(self, session):
        pass

    def toAdmin(self, message, session):
        if self.resetting and message.getHeader().getField(35) == "A":
            message.setField(fix.ResetSeqNumFlag(True))

    def fromAdmin(self, message, session):
        pass

    def toApp(self, message, session):
        pass

    def fromApp(self, message, session):
        report = dict(pair.split("=", 1) for pair in message.toString().split("\x01")[:-1])
        with self.lock:
            if report["35"] == "8" and report["11"] in self.orders:
                self.orders[report["11"]].apply(report)

    def send(self, msg_type, fields, order):
        message = fix.Message()
        message.getHeader().setField(fix.MsgType(msg_type))
        for tag, value in fields.items():
            message.setField(int(tag), value)
        if msg_type != "D":
            message.setField(11 if msg_type == "H" else 41, order.client_id)
        if msg_type in "DG":
            message.setField(fix.HandlInst("1"))
        if msg_type != "H":
            client_id = order.client_id if msg_type == "D" else next(self.ids)
            message.setField(fix.ClOrdID(client_id))
            message.setField(fix.TransactTime())
            with self.lock:
                self.orders[client_id] = order
        fix.Session.sendToTarget(message, self.session)


class Harness:
    """Turns each action into calls on the client."""

    def __init__(self, args):
        self.args = args
        self.client = None
        self.initiator = None

    def act(self, action):
        name, client = action["action"], self.client
        if name == "start":
            self.configure(action)
        elif name == "logon":
            client.resetting = action["reset"]
            fix.Session.lookupSession(client.session).logon()
            if self.initiator.isStopped():
                self.initiator.start()
        elif name == "logout":
            fix.Session.lookupSession(client.session).logout()
        elif name == "order":
            order = Order(next(client.ids), action["shares"], action["price"])
            client.send("D", action["fields"], order)
        elif name in ("cancel", "replace", "status"):
            client.send(action["msg_type"], action["fields"], client.orders[action["client_id"]])
        elif name == "query":
            with client.lock:
                return client.orders[action["client_id"]].state()
        return {}

    def configure(self, start):
        version = self.args.fix
        begin_string = "FIXT.1.1" if version == "FIX.5.0SP2" else version
        session = fix.SessionID(begin_string, self.args.sender, start["target_comp_id"])
        options = fix.Dictionary()
        for key, value in {
            "ConnectionType": "initiator",
            "SocketConnectHost": start["host"],
            "SocketConnectPort": start["port"],
            "SocketNodelay": "Y",
            "StartTime": "00:00:00",
            "EndTime": "00:00:00",
            "HeartBtInt": self.args.heartbeat,
            "ReconnectInterval": 1,
            "DefaultApplVerID": version,
            **{key: bundled("fix_specs", file) for key, file in DICTIONARIES[version].items()},
        }.items():
            options.setString(key, str(value))
        self.settings = fix.SessionSettings()
        self.settings.set(options)
        self.settings.set(session, options)
        self.client, self.store = Client(session), fix.MemoryStoreFactory()
        self.initiator = fix.SocketInitiator(self.client, self.store, self.settings)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fix", choices=DICTIONARIES, default="FIX.4.2")
    parser.add_argument("--sender", default="CLIENT1", help="SenderCompID")
    parser.add_argument("--heartbeat", type=int, default=2, help="HeartBtInt, in seconds")
    harness = Harness(parser.parse_args())
    try:
        for line in sys.stdin:
            print(json.dumps(harness.act(json.loads(line))), flush=True)
    finally:
        if harness.initiator:
            harness.initiator.stop()


if __name__ == "__main__":
    main()
