"""A small FIX client that is its own driver, and copies of it that are each broken in one way.

It shares no code with the venue. Each duty is one method, so that a subclass can fail at just that.
"""

import asyncio
import datetime as dt
import itertools
import time
from decimal import Decimal

ENDINGS = {"2": "filled", "4": "canceled", "8": "rejected", "C": "expired"}
ADMIN = "012345A"


def now():
    return dt.datetime.now(dt.UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


class Good:
    heartbeat_s = 30
    target = "INET"
    begin = "FIX.4.2"

    def __init__(self, comp_id="PLAIN", logon_fields=None):
        self.comp_id, self.logon_fields = comp_id, logon_fields or {}
        self.next_out = self.next_in = 1
        self.sent, self.orders, self.exec_ids = {}, {}, set()
        self.numbers = itertools.count(1)
        self.actions, self.tasks = [], []
        self.writer = None

    async def act(self, action):
        self.actions.append(action)
        name = action["action"]
        if name == "start":
            self.address = action["host"], action["port"]
        elif name == "logon":
            await self.log_on(action["reset"])
        elif name == "logout":
            self.log_out()
        elif name == "order":
            order = {"id": self.new_id(), "status": "open", "filled": 0, "cost": Decimal(0)}
            order |= {"shares": action["shares"], "price": action["price"], "leaves": 0}
            self.request("D", order["id"], order, self.order_fields(action["fields"]))
        elif name == "status":
            self.send("H", action["fields"])
        elif name in ("cancel", "replace"):
            self.change(action, self.orders[action["client_id"]])
        elif name == "query":
            order = self.orders[action["client_id"]]
            state = {key: order[key] for key in ("status", "filled", "leaves", "shares", "price")}
            return state | {"average_price": str(order["cost"] / (order["filled"] or 1))}
        return {}

    async def close(self):
        self.hang_up()

    # The session

    async def log_on(self, reset):
        self.hang_up()
        reader, self.writer = await asyncio.open_connection(*self.address)
        self.asked_until, self.leaving, self.testing = 0, False, False
        self.last_in = time.monotonic()
        if reset:
            self.next_out = self.next_in = 1
        fields = {98: 0, 108: self.heartbeat_s} | ({141: "Y"} if reset else {})
        self.accepted = False
        self.send("A", fields | self.logon_fields)
        self.tasks = [asyncio.create_task(each) for each in (self.read(reader), self.watch())]

    def log_out(self):
        self.leaving = True
        self.send("5", {})

    def hang_up(self):
        if self.writer:
            self.writer.close()
        for task in self.tasks:
            task.cancel()

    def send(self, kind, fields, header=None):
        self.sent[self.next_out] = (kind, fields, now())
        self.write(kind, self.next_out, fields, header or {})
        self.next_out += 1

    def write(self, kind, number, fields, header):
        head = {35: kind, 49: self.comp_id, 56: self.target, 34: number, 52: now()}
        body = "".join(f"{tag}={value}\x01" for tag, value in (head | header | fields).items())
        raw = f"8={self.begin}\x019={len(body)}\x01{body}".encode("latin-1")
        if not self.writer.is_closing():
            self.writer.write(raw + b"10=%03d\x01" % (sum(raw) % 256))
        self.last_out = time.monotonic()

    async def watch(self):
        while True:
            await asyncio.sleep(0.05)
            if time.monotonic() - self.last_out >= self.heartbeat_s > 0:
                self.on_idle()
            if time.monotonic() - self.last_in > 1.5 * self.heartbeat_s > 0 and not self.testing:
                self.testing = True
                self.on_silence()

    def on_idle(self):
        self.send("0", {})

    def on_silence(self):
        self.send("1", {112: "anyone"})

    async def read(self, reader):
        try:
            while True:
                raw = await reader.readuntil(b"\x0110=") + await reader.readexactly(4)
                if raw[-4:-1] != b"%03d" % (sum(raw[:-7]) % 256):
                    self.on_garbled()
                    continue
                self.last_in, self.testing = time.monotonic(), False
                pairs = (pair.split("=", 1) for pair in raw.decode("latin-1").split("\x01")[:-1])
                self.receive({int(tag): value for tag, value in pairs})
        except (asyncio.IncompleteReadError, ConnectionError):
            self.hang_up()

    def on_garbled(self):
        pass

    def receive(self, message):
        number, kind = int(message[34]), message[35]
        self.accepted = self.accepted or kind == "A"
        if not self.accepted:
            return
        if kind == "2" and number >= self.next_in:
            self.resend(int(message[7]), int(message[16]) or self.next_out - 1)
        if number > self.next_in:
            self.on_gap(message)
        elif number == self.next_in:
            self.next_in += 1
            self.handle(message)
        elif message.get(43) == "Y":
            self.on_duplicate(message)
        else:
            self.on_too_low()

    def on_gap(self, message):
        if self.next_in > self.asked_until:
            self.asked_until = int(message[34])
            self.send("2", {7: self.next_in, 16: 0})

    def on_duplicate(self, message):
        pass

    def on_too_low(self):
        self.send("5", {58: "MsgSeqNum too low"})
        self.hang_up()

    def handle(self, message):
        kind = message[35]
        if kind == "1":
            self.on_test_request(message[112])
        elif kind == "4":
            self.next_in = int(message[36])
        elif kind == "5":
            self.on_logout()
        elif kind == "8" and message[11] in self.orders and self.is_new(message):
            self.on_report(self.orders[message[11]], message)

    def on_test_request(self, test_id):
        self.send("0", {112: test_id})

    def on_logout(self):
        if not self.leaving:
            self.send("5", {})
        self.hang_up()

    def resend(self, first, last):
        for number in range(first, last + 1):
            kind, fields, at = self.sent[number]
            if kind in ADMIN:
                self.gap_fill(number, at)
            else:
                self.resend_request(kind, number, fields, at)

    def gap_fill(self, number, at):
        self.write("4", number, {123: "Y", 36: number + 1}, {43: "Y", 122: at})

    def resend_request(self, kind, number, fields, at):
        self.write(kind, number, fields, {43: "Y", 122: at})

    # The orders

    def new_id(self):
        return f"P{next(self.numbers)}"

    def order_fields(self, fields):
        return fields

    def request(self, kind, client_id, order, fields):
        self.orders[client_id] = order
        self.send(kind, {11: client_id, 60: now()} | ({} if kind == "F" else {21: 1}) | fields)

    def change(self, action, order):
        fields = action["fields"] | {"41": self.original_id(order)}
        self.request(action["msg_type"], self.new_id(), order, fields)

    def original_id(self, order):
        return order["id"]

    def is_new(self, report):
        new = report[17] not in self.exec_ids
        self.exec_ids.add(report[17])
        return new

    def on_report(self, order, report):
        self.book(order, int(report.get(32, 0)) * (-1 if 19 in report else 1), report.get(31, 0))
        if report[150] == "5":
            order |= {"id": report[11], "shares": int(report[38]), "price": report.get(44)}
        order |= {"status": ENDINGS.get(report[39], "open"), "leaves": int(report[151])}

    def book(self, order, shares, price):
        order["filled"] += shares
        order["cost"] += shares * Decimal(price)


class NeverHeartbeats(Good):
    def on_idle(self):
        pass


class ForgetsTestReqId(Good):
    def on_test_request(self, test_id):
        self.send("0", {})


class NeverTests(Good):
    def on_silence(self):
        pass


class IgnoresGaps(Good):
    def on_gap(self, message):
        self.next_in = int(message[34]) + 1
        self.handle(message)


class AsksFromTooLate(Good):
    def on_gap(self, message):
        self.send("2", {7: message[34], 16: 0})


class HangsUpOnGarbage(Good):
    def on_garbled(self):
        self.hang_up()


class IgnoresResendRequests(Good):
    def resend(self, first, last):
        pass


class ResendsWithoutPossDup(Good):
    def resend_request(self, kind, number, fields, at):
        self.write(kind, number, fields, {})


class ResetsInsteadOfGapFill(Good):
    def resend(self, first, last):
        self.write("4", first, {36: self.next_out}, {43: "Y", 122: now()})


class BooksPossDups(Good):
    def on_duplicate(self, message):
        self.on_report(self.orders[message[11]], message)


class TrustsEveryExecId(Good):
    def is_new(self, report):
        return True


class DropsResentReports(Good):
    def is_new(self, report):
        return report.get(43) != "Y" and super().is_new(report)


class AlwaysResets(Good):
    async def log_on(self, reset):
        await super().log_on(True)


class AcceptsLowNumbers(Good):
    def on_too_low(self):
        pass


class LeavesWithoutLogout(Good):
    def log_out(self):
        self.hang_up()


class ReusesClOrdIds(Good):
    def new_id(self):
        return "SAME"


class AlwaysNamesTheFirstId(Good):
    def original_id(self, order):
        return next(name for name, each in self.orders.items() if each is order)


class SendsOrdersTwice(Good):
    def request(self, kind, client_id, order, fields):
        super().request(kind, client_id, order, fields)
        super().request(kind, client_id, order, fields)


class RetriesRejects(Good):
    def on_report(self, order, report):
        super().on_report(order, report)
        if report[39] == "8":
            fields = {tag: report[tag] for tag in (55, 54, 38, 40, 44)}
            self.request("D", self.new_id(), dict(order), fields)


class AssumesCancelsSucceed(Good):
    def change(self, action, order):
        super().change(action, order)
        order |= {"status": "canceled", "leaves": 0}


class IgnoresUnsolicitedCancels(Good):
    def on_report(self, order, report):
        if report[150] != "4" or 41 in report:
            super().on_report(order, report)


class IgnoresTradeBreaks(Good):
    def book(self, order, shares, price):
        super().book(order, max(shares, 0), price)


class RoundsToCents(Good):
    def book(self, order, shares, price):
        super().book(order, shares, round(Decimal(price), 2))


class DropsTimeInForce(Good):
    def order_fields(self, fields):
        return {tag: value for tag, value in fields.items() if tag != "59"}


class DropsSide(Good):
    def order_fields(self, fields):
        return {tag: value for tag, value in fields.items() if tag != "54"}


class RejectsPendingReports(Good):
    def on_report(self, order, report):
        if report[150] == "A":
            self.send("3", {45: report[34], 371: 150, 58: "unknown ExecType"})
        super().on_report(order, report)
