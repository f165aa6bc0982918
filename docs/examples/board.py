"""A message board that the displays of a cluster share, kept in SQLite.

    glasshouse cdc65190-cluster --line 'app:python3 docs/examples/board.py board.db'
"""

import json
import sqlite3
import sys
import textwrap
import time
from dataclasses import dataclass, field
from typing import Any, Literal

# Visitors may write for years, so the oldest topics make way.
MOST_MESSAGES = 5000

# The fields suit the narrowest display, which has 63 columns.
NAME_WIDTH, SUBJECT_WIDTH, TEXT_WIDTH = 12, 28, 50
TEXT_FIELDS = ["text", "more"]

SCHEMA = """CREATE TABLE IF NOT EXISTS message (
    id INTEGER PRIMARY KEY AUTOINCREMENT, topic INTEGER, day TEXT, name TEXT, subject TEXT, text TEXT
)"""

HELP = [
    "A NUMBER READS THAT TOPIC. POST BEGINS ONE, REPLY ADDS TO IT.",
    "LIST SHOWS THE LATEST TOPICS, AND OLDER THE NEXT OF THEM.",
    "FIND WORD SEARCHES. PRINT PUTS THE OPEN TOPIC ON PAPER.",
]


@dataclass
class Display:
    """What one display can take, and its visitor's place."""

    number: int
    rows: int
    columns: int
    has_printer: bool
    view: Literal["list", "topic", "form", "help"] = "list"
    topic: int | None = None
    skipped: int = 0
    word: str = ""
    name: str = ""
    listed: int = 0
    draft: dict[str, str] = field(default_factory=dict)

    def send(self, **members: object) -> None:
        print(json.dumps({"display": self.number, **members}), flush=True)


class Board:
    def __init__(self, path: str) -> None:
        self.database = sqlite3.connect(path)
        self.displays: dict[int, Display] = {}
        self.database.execute(SCHEMA)
        if not self.database.execute("SELECT 1 FROM message").fetchone():
            welcome = "EVERY DISPLAY HERE SEES THIS BOARD. LEAVE A WORD FOR THE NEXT VISITOR."
            self.store(None, "OPERATOR", "WELCOME", welcome)

    def store(self, topic: int | None, name: str, subject: str, text: str) -> None:
        day = time.strftime("%d %b %y").upper()
        with self.database as db:
            row = (topic, day, name, subject, text)
            number = db.execute("INSERT INTO message VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
            db.execute("UPDATE message SET topic = id WHERE topic IS NULL")
            db.execute("DELETE FROM message WHERE topic <= ? - ?", (number, MOST_MESSAGES))

    def read(self, display: Display) -> list[str]:
        """The rows of the open topic, or none if there is no such topic."""
        query = "SELECT day, name, subject, text FROM message WHERE topic = ? ORDER BY id"
        rows: list[str] = []
        for day, name, subject, text in self.database.execute(query, (display.topic,)):
            if not rows:
                rows.append(f"TOPIC {display.topic}: {subject}")
            rows += textwrap.wrap(f"{name}, {day}: {text}", display.columns, subsequent_indent="  ")
        return rows

    def handle(self, event: dict[str, Any]) -> None:
        match event:
            case {"event": "attach", "display": number}:
                display = Display(number, event["rows"], event["columns"], event["printer"])
                self.displays[number] = display
                self.show_list(display)
            case {"event": "detach", "display": number}:
                self.displays.pop(number, None)
            case {"event": "entry", "display": number, "key": "cancel"}:
                self.show_list(self.displays[number], "CANCELLED.")
            case {"event": "entry", "display": number, "fields": fields}:
                self.take_form(self.displays[number], fields)
            case {"event": "entry", "display": number, "text": text}:
                self.obey(self.displays[number], text.upper().split())

    def obey(self, display: Display, words: list[str]) -> None:
        match words:
            case [] | ["LIST" | "L"]:
                display.word, display.skipped = "", 0
                self.show_list(display)
            case ["OLDER" | "O"]:
                display.skipped += display.listed
                self.show_list(display)
            case ["FIND" | "F", *wanted]:
                display.word, display.skipped = " ".join(wanted), 0
                self.show_list(display)
            case [number] if number.isdecimal() and len(number) < 10:
                display.topic = int(number)
                self.show_topic(display)
            case ["POST" | "P"]:
                display.topic, display.draft = None, {"name": display.name}
                self.show_form(display, "A NEW TOPIC")
            case ["REPLY" | "R" | "PRINT"] if display.view != "topic":
                self.show_list(display, "READ A TOPIC FIRST.")
            case ["REPLY" | "R"]:
                display.draft = {"name": display.name}
                self.show_form(display, f"A REPLY TO TOPIC {display.topic}")
            case ["PRINT"] if display.has_printer:
                display.send(print=[*self.read(display), ""])
                self.show_list(display, "PRINTED.")
            case ["PRINT"]:
                self.show_list(display, "NO PRINTER HERE.")
            case _:
                display.view = "help"
                display.send(page=HELP)

    def show_list(self, display: Display, notice: str = "") -> None:
        is_tall = display.rows > 8
        room = display.rows - 4 if is_tall else max(1, display.rows - 1)
        topics = self.database.execute(
            """SELECT first.id, first.subject, first.name, count(*) - 1
               FROM message first JOIN message each ON each.topic = first.id GROUP BY first.id
               HAVING max(instr(upper(each.subject || ' ' || each.name || ' ' || each.text), ?))
               ORDER BY max(each.id) DESC LIMIT ? OFFSET ?""",
            (display.word, room, display.skipped),
        ).fetchall()
        rows = [
            f"{number:3} {subject}, BY {name}" + (f" (+{replies})" if replies else "")
            for number, subject, name, replies in topics
        ] or ["NO MORE TOPICS. LIST SHOWS THE LATEST."]
        display.view, display.listed = "list", len(topics)
        advice = "TYPE A NUMBER, POST, OLDER OR HELP."
        if is_tall:
            display.send(page=[f"THE MESSAGE BOARD   {notice}".strip(), "", *rows, "", advice])
        else:
            display.send(page=[f"{notice or 'THE MESSAGE BOARD.'} {advice}", *rows])

    def show_topic(self, display: Display) -> None:
        # The host pages a topic that is longer than the screen.
        if rows := self.read(display):
            display.view = "topic"
            display.send(page=[*rows, "TYPE REPLY, PRINT OR LIST."])
        else:
            self.show_list(display, "NO SUCH TOPIC.")

    def show_form(self, display: Display, heading: str, cursor: str = "") -> None:
        def row(name: str, width: int) -> list[object]:
            value = display.draft.get(name, "")[:width]
            return [f"{name.upper():8}", {"field": name, "width": width, "value": value}]

        rows: list[object] = [heading, row("name", NAME_WIDTH)]
        if display.topic is None:
            rows.append(row("subject", SUBJECT_WIDTH))
        rows += [row(name, TEXT_WIDTH) for name in TEXT_FIELDS]
        display.view = "form"
        display.send(form=rows, cursor=cursor or "name")

    def take_form(self, display: Display, fields: dict[str, str]) -> None:
        display.draft = {name: value.strip() for name, value in fields.items()}
        for needed in ("name", "subject", "text"):
            if display.draft.get(needed) == "":
                return self.show_form(display, f"PLEASE FILL IN THE {needed.upper()}", needed)
        display.name = display.draft["name"]
        text = " ".join(display.draft[name] for name in TEXT_FIELDS).strip()
        self.store(display.topic, display.name, display.draft.get("subject", ""), text)
        display.word, display.skipped = "", 0
        self.show_list(display, "POSTED.")
        # What the others are typing survives the new page.
        for other in self.displays.values():
            if other is not display and other.view == "list" and not other.skipped:
                self.show_list(other, f"NEWS FROM {display.name}.")


def main() -> None:
    board = Board(sys.argv[1] if len(sys.argv) > 1 else "board.db")
    for line in sys.stdin:
        board.handle(json.loads(line))


if __name__ == "__main__":
    main()
