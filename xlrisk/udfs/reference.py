"""The function reference, docs/functions.md, made from the registry. The ribbon's Help shows that same page."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from ..inputs.cells.grid import label
from ..inputs.options.option_table import OPTIONS
from ..inputs.options.parsing import HOLDING, READING, RULES
from . import FUNCTIONS, examples
from .registry import ARGUMENTS, Function, Rows
from .topics import TASKS, TOPIC_OF

# The pages that the introduction offers, by title.
_GUIDES = {
    "Tutorial": "tutorial.md",
    "Which method?": "which-method.md",
    "Data": "data.md",
    "Methods": "methods.md",
    "Books of trades": "books.md",
    "Groups, dates and conventions": "portfolios.md",
    "Python": "python.md",
}
_GROUPS = {"Reading options": READING, "Position options": HOLDING, "Horizon options": RULES}
# An example's short table is shown whole, and a longer one by its top left corner.
_MOST_ROWS_WHOLE = 19
_SHOWN_ROWS = 5
_SHOWN_COLUMNS = 7
_INTRODUCTION = f"""\
A loss is a positive number. An argument in square brackets may be skipped, and an empty cell means its default.
A result of several cells spills to the right and down. Go to the [common arguments](#common-arguments), the
[options](#options) or the [examples' data](#the-data-in-the-examples), or find a function below.

Other pages: {", ".join(f"[{title}]({page})" for title, page in _GUIDES.items())}."""
_EXAMPLE_DATA = f"""\
The examples use the named ranges of `self_test.xlsx`. Their results are rounded to four significant digits.

| Range | Holds |
| --- | --- |
| `Prices` | Dates, and daily closes of the S&P 500, NASDAQ and WTI oil from {examples.SINCE} to 2018 |
| `Stocks` | Dates and the S&P 500 |
| `Tech` | Dates and NASDAQ |
| `Holdings` | 2,000,000 of SP500, 1,000,000 of NASDAQ and -500,000 of WTI |
| `Market`, `Trades` | A simulated market and a made-up [book of trades](books.md) |"""
_HOW_TO_GIVE_OPTIONS = """\
Options go in a function's `options` argument, as text such as `"window=500; kind=prices"`, or as a range with names
in one column and values in the next. Each function lists those that it takes, and refuses any other."""


def _table_line(cells: list[str]) -> str:
    escaped = [cell.replace("|", r"\|") for cell in cells]
    return f"| {' | '.join(escaped)} |"


def _table(header: list[str], rows: Iterable[list[str]], rule: list[str] | None = None) -> str:
    lines = [header, rule or ["---"] * len(header), *rows]
    return "\n".join(map(_table_line, lines))


def _heading_link(heading: str) -> str:
    return f"[{heading.lower()}](#{heading.lower().replace(' ', '-')})"


def _function_links(names: Iterable[str]) -> str:
    return ", ".join(f"[{name}](#{name.lower()})" for name in names)


def _figure(cell: Any) -> str:
    """Return a cell with few digits and no rounding noise around zero, so that any machine writes the same page."""
    if not isinstance(cell, float):
        return label(cell)
    rounded = float(f"{round(cell, 10):.4g}") + 0.0
    return f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:.4g}"


def _spill(formula: str, value: Rows) -> list[str]:
    shown = value if len(value) <= _MOST_ROWS_WHOLE else value[:_SHOWN_ROWS]
    rows = [[_figure(cell) for cell in row[:_SHOWN_COLUMNS]] for row in shown]
    height = len(rows)
    width = len(rows[0])
    caption = f"Example: `{formula}` spills {len(value):,} × {len(value[0])} cells"
    if (height, width) != (len(value), len(value[0])):
        caption += f". These are the first {height} × {width}"
    numeric = [any(isinstance(row[column], float) for row in shown) for column in range(width)]
    header = rows.pop(0) if isinstance(value[0][-1], str) else [""] * width
    return [f"{caption}:", _table(header, rows, ["---:" if numbers else "---" for numbers in numeric])]


def _example(function: Function) -> list[str]:
    formula = examples.formula(function)
    if function.name == "RISK_VERSION":  # Its result differs from one installation to the next.
        return [f"Example: `{formula}`"]
    value = function.evaluate(*examples.arguments(function)).cell
    if isinstance(value, list):
        return _spill(formula, value)
    if isinstance(value, str):
        return [f"Example: `{formula}` gives the text `{value}`."]
    return [f"Example: `{formula}` gives **{_figure(value)}**."]


def _option_links(function: Function) -> str:
    groups = [group for group, names in _GROUPS.items() if set(names) <= set(function.options)]
    covered = {"output"}
    for group in groups:
        covered.update(_GROUPS[group])
    links = [f"[`{name}`](#option-{name})" for name in function.options if name not in covered]
    links += [f"the {_heading_link(group)}" for group in groups]
    return ", ".join(links)


def _argument_lines(function: Function) -> list[str]:
    """Return one line for all the common arguments, and then one for each of the others."""
    common = []
    lines = []
    for argument in function.arguments:
        if argument.help == ARGUMENTS.get(argument.name):
            common.append(f"`{argument.name}`")
        else:
            lines.append(f"`{argument.name}`: {argument.help}")
    if common:
        lines.insert(0, f"{', '.join(common)}: see {_heading_link('Common arguments')}.")
    return lines


def _facts(function: Function) -> str:
    topic = TOPIC_OF[function.name]
    lines = _argument_lines(function)
    option_links = _option_links(function)
    if option_links:
        lines.append(f"**Options:** {option_links}.")
    if function.outputs:
        default, *others = (f"`output={name}`" for name in function.outputs)
        lines.append(f"**Outputs:** {default} (default), {', '.join(others)}.")
    relatives = [name for name in (*topic.functions, *topic.related) if name != function.name]
    lines += [f"**Method:** {topic.method}.", f"**See also:** {_function_links(relatives)}."]
    return "\n".join(f"- {line}" for line in lines)


def _describe(function: Function) -> list[str]:
    paragraphs = [" ".join(text.split()) for text in (function.summary, *function.detail.split("\n\n")) if text]
    return [f"### {function.name}", f"`={function.usage}`", *paragraphs, _facts(function), *_example(function)]


def _index() -> list[str]:
    blocks = ["## Index by task"]
    for task, topics in TASKS.items():
        rows = ([topic.task, _function_links(topic.functions), topic.method] for topic in topics)
        blocks.append(_table([task, "Functions", "How it works"], rows))
    return blocks


def _option_row(name: str) -> list[str]:
    option = OPTIONS[name]
    return [f'<a id="option-{name}"></a>`{name}`', option.help, option.choices, option.default]


def _options() -> list[str]:
    grouped = {name for names in _GROUPS.values() for name in names}
    sections = {**_GROUPS, "Options of methods and results": sorted(OPTIONS.keys() - grouped)}
    blocks = ["## Options", _HOW_TO_GIVE_OPTIONS]
    for heading, names in sections.items():
        blocks.append(f"### {heading}")
        blocks.append(_table(["Option", "Meaning", "Choices", "Default"], map(_option_row, names)))
    return blocks


def markdown() -> str:
    blocks = [
        "<!-- Generated by: python -m xlrisk.udfs.reference > docs/functions.md -->",
        "# Function reference",
        _INTRODUCTION,
        *_index(),
        "## Common arguments",
        _table(["Argument", "Meaning"], ([f"`{name}`", text] for name, text in ARGUMENTS.items())),
        "## The data in the examples",
        _EXAMPLE_DATA,
    ]
    for subject, functions in groupby(FUNCTIONS.values(), lambda function: function.subject):
        blocks.append(f"## {subject}")
        for function in functions:
            blocks += _describe(function)
    return "\n\n".join([*blocks, *_options()]) + "\n"


if __name__ == "__main__":
    print(markdown(), end="")
