"""A received FIX message, and the layout that it shares with others like it.

`values[i]` is the value of `shape.tags[i]`, from BeginString (8) to CheckSum (10). Text is latin-1.
"""

from enum import IntEnum


class RejectReason(IntEnum):
    """SessionRejectReason (373). FIX 4.2 stops at 11, so there a later one travels as text only."""

    INVALID_TAG = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_FOR_MESSAGE = 2
    NO_VALUE = 4
    VALUE_INCORRECT = 5
    FORMAT_INCORRECT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_MSG_TYPE = 11
    TAG_REPEATED = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    GROUP_COUNT = 16
    APPLICATION_VERSION = 18
    OTHER = 99


class Shape:
    """One MsgType with one sequence of tags, under one dictionary and dialect.

    Shapes are cached and may be forgotten, so a reader keeps what it has prepared in `plan`, and
    not in a table of its own.
    """

    def __init__(self, msg_type: bytes, tags: tuple[int, ...]) -> None:
        self.type = msg_type
        self.tags = tags
        # A tag's place outside any repeating group, or else its first place.
        self.positions: dict[int, int] = {}
        for position, tag in enumerate(tags):
            self.positions.setdefault(tag, position)
        # By count tag, each entry's positions. An entry includes those of its nested groups.
        self.groups: dict[int, list[dict[int, int]]] = {}
        self.plan: object = None


class Message:
    def __init__(self, shape: Shape, values: tuple[bytes, ...], raw: bytes, seq: int) -> None:
        self.shape = shape
        self.type = shape.type
        self.values = values
        self.raw = raw
        self.seq = seq  # -1 if MsgSeqNum is missing or no number

    def get(self, tag: int) -> bytes | None:
        position = self.shape.positions.get(tag)
        return None if position is None else self.values[position]

    def group(self, count_tag: int) -> list[dict[int, bytes]]:
        """The entries of a repeating group; none if it is absent."""
        return [
            {tag: self.values[position] for tag, position in entry.items()}
            for entry in self.shape.groups.get(count_tag, [])
        ]
