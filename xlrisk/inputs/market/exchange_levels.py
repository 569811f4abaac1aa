"""The levels that exchange rates have had, by which a pair is told from its inverse."""

from ..base.decisions import Decision, doubt

_FIRST_DAY = 37622  # 1 January 2003, as a serial number. Before it, many of these stood elsewhere.
_ROOM_TO_MOVE = 1.15  # A rate may pass its record by this factor before it is doubted.
# The fewest and the most units that one US dollar has bought since that day, rounded outwards.
_FOR_ONE_DOLLAR = {
    "USD": (1, 1), "EUR": (0.62, 1.05), "GBP": (0.47, 0.97), "JPY": (75, 165), "CHF": (0.7, 1.45), "CAD": (0.9, 1.6),
    "AUD": (0.9, 1.85), "NZD": (1.1, 1.95), "SEK": (5.8, 11.5), "NOK": (4.9, 12), "DKK": (4.6, 7.9), "CNY": (6, 8.3),
    "CNH": (6, 7.5), "HKD": (7.7, 7.9), "SGD": (1.2, 1.8), "INR": (39, 95), "KRW": (890, 1600), "TWD": (27, 36),
    "BRL": (1.5, 6.5), "MXN": (9.8, 26), "ZAR": (5.5, 20), "RUB": (23, 140), "PLN": (2, 5.1), "CZK": (14, 31),
    "HUF": (140, 450), "ILS": (3, 5), "THB": (28, 44), "IDR": (8000, 17500), "MYR": (2.9, 4.9), "AED": (3.6, 3.7),
    "SAR": (3.7, 3.8), "TRY": (1.1, 50), "PHP": (40, 60), "CLP": (430, 1060), "COP": (1650, 5200),
}  # fmt: skip


def has_record(first: str, second: str) -> bool:
    return first in _FOR_ONE_DOLLAR and second in _FOR_ONE_DOLLAR


def has_had(first: str, second: str, level: float, room: float = 1.0) -> bool:
    """Return whether one of the first currency may have bought this many of the second. Both must have a record."""
    fewest_first, most_first = _FOR_ONE_DOLLAR[first]
    fewest_second, most_second = _FOR_ONE_DOLLAR[second]
    return fewest_second / most_first / room <= level <= most_second / fewest_first * room


def inverted_pair(name: str, pair: tuple[str, str], level: float, day: float | None) -> list[Decision]:
    """Return a warning if the column `name` stands today where only the inverse of its pair has stood."""
    first, second = pair
    if not has_record(first, second) or (day is not None and day < _FIRST_DAY):
        return []
    if has_had(first, second, level, _ROOM_TO_MOVE) or not has_had(second, first, level, _ROOM_TO_MOVE):
        return []
    text = (
        f"{name} is read as {level:g} {second} for one {first}, a level that only its inverse has had; "
        "if it is the wrong way round"
    )
    return [doubt("Market", text, f"alias={name}:{second}{first}")]
