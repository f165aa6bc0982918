"""Land on the moon. Each display flies its own craft, and all share the roll of honour.

    glasshouse b9353 --line 'app:python3 docs/examples/lander.py'
"""

import json
import math
import sys
from dataclasses import dataclass, field
from typing import Any

# In feet and seconds. A unit of fuel takes one foot a second off the speed.
GRAVITY, HEIGHT, SPEED, FUEL = 5, 500, 50, 140
STRONGEST_BURN = 30
SAFE_SPEED = 10
PLACES = 5


@dataclass
class Flight:
    height: float = HEIGHT
    speed: float = SPEED
    fuel: int = FUEL
    log: list[str] = field(default_factory=list)

    def burn(self, wanted: int) -> None:
        """Flies for a second, or until it meets the ground."""
        burn = min(wanted, self.fuel)
        gain = GRAVITY - burn
        self.fuel -= burn
        # A burn can turn the craft round within the second, but perhaps not soon enough.
        lowest_at = min(1, max(0, self.speed / -gain)) if gain < 0 else 1
        if self.speed * lowest_at + gain * lowest_at**2 / 2 >= self.height:
            self.speed = math.sqrt(max(0, self.speed**2 + 2 * gain * self.height))
            self.height = 0
        else:
            self.height -= self.speed + gain / 2
            self.speed += gain
        self.log.append(f"{len(self.log) + 1:3} S  BURN {burn:2}  {self.gauges()}")

    def gauges(self) -> str:
        return f"HEIGHT {math.ceil(self.height):3} FT  SPEED {self.speed:3.0f} FT/S  FUEL {self.fuel:3}"

    def picture(self, rows: int) -> list[str]:
        """The craft above the ground, or on a small screen, on its way to the ground at the right."""
        fallen = max(0, 1 - self.height / HEIGHT)
        if rows < 12:
            return [f"{' ' * round(fallen * 48)}=<O>".ljust(52) + "#MOON"]
        sky = min(rows - 8, 10)
        above = round(fallen * sky)
        craft = ["      (O)", "      / \\"]
        return [""] * above + craft + [""] * (sky - above) + ["..o.-------..O...o.", ""]


@dataclass
class Display:
    number: int
    rows: int
    has_printer: bool
    flight: Flight | None = None
    souvenir: list[str] = field(default_factory=list)

    def send(self, **members: object) -> None:
        print(json.dumps({"display": self.number, **members}), flush=True)


class Game:
    def __init__(self) -> None:
        self.displays: dict[int, Display] = {}
        self.honours: list[tuple[float, str]] = []

    def handle(self, event: dict[str, Any]) -> None:
        match event:
            case {"event": "attach", "display": number}:
                self.displays[number] = Display(number, event["rows"], event["printer"])
                self.welcome(self.displays[number])
            case {"event": "detach", "display": number}:
                self.displays.pop(number, None)
            case {"event": "entry", "display": number, "key": "cancel"}:
                self.welcome(self.displays[number])
            case {"event": "entry", "display": number, "fields": {"pilot": pilot}}:
                self.honour(self.displays[number], pilot.strip().upper() or "NOBODY")
            case {"event": "entry", "display": number, "text": text} if text.upper() == "PRINT":
                self.print_souvenir(self.displays[number])
            case {"event": "entry", "display": number, "text": text}:
                self.fly(self.displays[number], text.replace(",", " ").split())

    def welcome(self, display: Display) -> None:
        display.flight = None
        roll = [f"{pilot} AT {speed:.1f} FT/S" for speed, pilot in self.honours]
        if display.rows < 12:
            title = [f"MOON LANDER. {'SOFTEST: ' + roll[0] if roll else ''}"]
        else:
            title = ["MOON LANDER", "", *(["THE SOFTEST LANDINGS", *roll, ""] if roll else [])]
        rules = f"LAND AT {SAFE_SPEED} FT/S OR LESS. A BURN OF {GRAVITY} HOLDS YOUR SPEED."
        offer = ", OR PRINT FOR THE LOG OF YOUR LANDING" if display.souvenir else ""
        display.send(page=[*title, rules, f"TYPE GO TO BEGIN{offer}."])

    def fly(self, display: Display, words: list[str]) -> None:
        advice = f"TYPE A BURN FROM 0 TO {STRONGEST_BURN} FOR EACH SECOND, AS IN 0 0 12."
        flight = display.flight
        if flight is None or not flight.height:
            flight = display.flight = Flight()
        elif all(word.isdecimal() and len(word) < 3 and int(word) <= STRONGEST_BURN for word in words):
            burns = [int(word) for word in words] or [0]
            while flight.height and (burns or not flight.fuel):
                flight.burn(burns.pop(0) if burns else 0)
        else:
            advice = f"THAT IS NO BURN. TYPE A NUMBER FROM 0 TO {STRONGEST_BURN}."
        if flight.height:
            display.send(page=[*flight.picture(display.rows), flight.gauges(), advice])
        elif flight.speed <= SAFE_SPEED:
            name = ["YOUR NAME, PILOT ", {"field": "pilot", "width": 12}]
            display.send(form=[f"YOU HAVE LANDED, AT {flight.speed:.1f} FT/S.", name])
        else:
            crater = f"YOU HIT AT {flight.speed:.0f} FT/S, AND LEFT A CRATER {flight.speed / 3:.0f} FT WIDE."
            display.send(page=[crater, "TYPE GO TO TRY AGAIN."], alarm=True)

    def honour(self, display: Display, pilot: str) -> None:
        if flight := display.flight:
            self.honours = sorted([*self.honours, (flight.speed, pilot)])[:PLACES]
            if display.has_printer:
                display.souvenir = [f"{pilot} HAS LANDED ON THE MOON", "", *flight.log, ""]
        self.welcome(display)

    def print_souvenir(self, display: Display) -> None:
        if display.souvenir:
            display.send(print=display.souvenir)
        display.souvenir = []
        self.welcome(display)


def main() -> None:
    game = Game()
    for line in sys.stdin:
        game.handle(json.loads(line))


if __name__ == "__main__":
    main()
