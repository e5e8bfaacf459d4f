"""Send one order to the venue with QuickFIX, and print its reports by field name.

For example:

    exchange serve &
    python examples/quickfix_client.py buy 100 ZVZZT 10.00

Leave the price out for a market order. It needs QuickFIX: install the `quickfix` extra.
"""

import argparse
import queue
import sys
import uuid
import xml.etree.ElementTree as ET

import quickfix as fix

from exchange.model.bundled import bundled

DICTIONARY = bundled("fix_specs", "FIX42.xml")
SIDES = {"buy": "1", "sell": "2", "short": "5"}
FINISHED = {"2", "4", "8", "C"}  # OrdStatus: filled, canceled, rejected, expired
ENVELOPE = {"8", "9", "10", "34", "49", "52", "56"}
ANSWER_SECONDS = 5


class Client(fix.Application):
    """QuickFIX calls this on its own thread, so it only hands what arrives to a queue."""

    def __init__(self):
        super().__init__()
        self.inbox = queue.Queue()

    def onCreate(self, session):
        pass

    def onLogon(self, session):
        self.inbox.put({"35": "A"})

    def onLogout(self, session):
        pass

    def toAdmin(self, message, session):
        pass

    def toApp(self, message, session):
        pass

    def fromAdmin(self, message, session):
        if message.getHeader().getField(35) in ("3", "5"):  # Reject, Logout
            self.fromApp(message, session)

    def fromApp(self, message, session):
        fields = message.toString().rstrip("\x01").split("\x01")
        self.inbox.put(dict(field.split("=", 1) for field in fields))


def configure(session, args):
    options = fix.Dictionary()
    for key, value in {
        "ConnectionType": "initiator",
        "SocketConnectHost": args.host,
        "SocketConnectPort": args.port,
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
        "HeartBtInt": 30,
        "ResetOnLogon": "Y",
        "UseDataDictionary": "Y",
        "DataDictionary": DICTIONARY,
    }.items():
        options.setString(key, str(value))
    settings = fix.SessionSettings()
    settings.set(session, options)
    return settings


def new_order(args):
    order = fix.Message()
    order.getHeader().setField(fix.MsgType(fix.MsgType_NewOrderSingle))
    order.setField(fix.ClOrdID(uuid.uuid4().hex[:12]))
    order.setField(fix.HandlInst("1"))
    order.setField(fix.Symbol(args.symbol))
    order.setField(fix.Side(SIDES[args.side]))
    order.setField(fix.OrderQty(args.shares))
    order.setField(fix.OrdType(fix.OrdType_LIMIT if args.price else fix.OrdType_MARKET))
    order.setField(fix.TransactTime())
    if args.price:
        order.setField(44, args.price)  # as text, so that no float rounds it
    return order


def show(report, fields):
    for tag, value in report.items():
        if tag not in ENVELOPE:
            meanings = {each.get("enum"): each.get("description") for each in fields[tag]}
            note = f" ({meanings[value].lower()})" if value in meanings else ""
            print(f"{fields[tag].get('name'):>16}  {value}{note}")
    print()


def trade(client, session, args):
    """The exit status: 0 unless the order is rejected or never answered."""
    try:
        answer = client.inbox.get(timeout=ANSWER_SECONDS)
    except queue.Empty:
        return f"no logon at {args.host}:{args.port}: is `exchange serve` running?"
    if answer["35"] != "A":
        return f"the logon was refused: {answer.get('58', 'no reason given')}"
    fix.Session.sendToTarget(new_order(args), session)
    fields = {field.get("number"): field for field in ET.parse(DICTIONARY).find("fields")}
    status = None
    while status not in FINISHED:
        try:
            report = client.inbox.get(timeout=args.wait if status else ANSWER_SECONDS)
        except queue.Empty:
            break
        show(report, fields)
        status = report.get("39", "8")
    return "the order got no answer" if status is None else int(status == "8")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("side", choices=SIDES)
    parser.add_argument("shares", type=int)
    parser.add_argument("symbol")
    parser.add_argument("price", nargs="?")
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=9878)
    parser.add_argument("--sender", default="CLIENT1", help="SenderCompID")
    parser.add_argument("--target", default="INET", help="TargetCompID")
    parser.add_argument("--wait", type=float, default=1, help="seconds to wait for more reports")
    args = parser.parse_args()

    session = fix.SessionID("FIX.4.2", args.sender, args.target)
    client, store, settings = Client(), fix.MemoryStoreFactory(), configure(session, args)
    initiator = fix.SocketInitiator(client, store, settings)
    initiator.start()
    try:
        return trade(client, session, args)
    finally:
        initiator.stop()


if __name__ == "__main__":
    sys.exit(main())
