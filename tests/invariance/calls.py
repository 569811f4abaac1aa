"""A call of a worksheet function, by the names of its arguments."""

from dataclasses import dataclass, replace

from xlrisk import BadInput
from xlrisk.udfs import FUNCTIONS


def is_table(value):
    return isinstance(value, list) and isinstance(value[0], list)


def _brief(value):
    return f"<{len(value)} rows of {value[0]}>" if is_table(value) and len(value) > 8 else repr(value)


@dataclass(frozen=True)
class Call:
    name: str
    arguments: dict
    options: dict

    @property
    def function(self):
        return FUNCTIONS[self.name]

    @property
    def option_text(self):
        return "; ".join(f"{name}={value}" for name, value in self.options.items())

    @property
    def assets(self):
        return self.arguments["data"][0][1:] if "data" in self.arguments else []

    @property
    def lines(self):
        """The rows of a position table, or none."""
        return self.arguments["position"][1:] if is_table(self.arguments.get("position")) else []

    @property
    def is_portfolio(self):
        return len({line[0] for line in self.lines}) > 1

    def setting(self, name):
        """A main setting may be an argument or an option."""
        return self.options.get(name, self.arguments.get(name))

    def uses(self, method):
        """Whether the method is named, or the function takes that method's settings and no other's."""
        named = self.setting("method") or self.setting("methods") or ""
        return method in named.split(", ") or method in self.name.lower().split("_")

    def having(self, **arguments):
        return replace(self, arguments=self.arguments | arguments)

    def with_options(self, **options):
        return replace(self, options=self.options | options)

    def without(self, option):
        return replace(self, options={name: value for name, value in self.options.items() if name != option})

    def values(self):
        given = self.arguments | {"options": self.option_text or None}
        return [given.get(argument.name) for argument in self.function.arguments]

    def evaluate(self):
        """DATA_CHECK always answers, so its first row stands for its refusal."""
        outcome = self.function.evaluate(*self.values())
        if self.name == "DATA_CHECK" and outcome.error is None and outcome.value[1][0] == "Refused":
            return replace(outcome, value=None, error=BadInput(outcome.value[1][2]))
        return outcome

    def __str__(self):
        return f"{self.name}({', '.join(map(_brief, self.values()))})"
