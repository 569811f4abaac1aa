"""How an option is declared."""

from dataclasses import dataclass

from .values import Reader


@dataclass(frozen=True)
class Option:
    """The reader of an option's value, and what the reference says of it.

    `help`, `choices` and `default` are Markdown. The code that uses an option sets its default.
    """

    read: Reader
    help: str
    choices: str
    default: str


def joined(*topics: dict[str, Option]) -> dict[str, Option]:
    """Return the options of every topic, by name. No name may be in two of them."""
    options: dict[str, Option] = {}
    for topic in topics:
        repeated = sorted(options.keys() & topic.keys())
        if repeated:
            raise ValueError(f"the option {repeated[0]} is declared twice")
        options |= topic
    return options
