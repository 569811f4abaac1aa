"""Writes the record of the xlrisk that is imported, which is the only code whose insides this may look at.

`make_record` runs this on a commit. By hand it can write only some of the `PARTS`:

    PYTHONPATH=RELEASED:. python -P -m tests.release.recorder RELEASE [PART ...]
"""

import ast
import dataclasses
import importlib
import inspect
import pkgutil
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

from xlrisk.engine.notes import RiskWarning  # Every release has this path.

import xlrisk
from tests.release import cases, inputs, observe, offers, promises, record
from tests.support import in_process
from xlrisk import samples, udfs

# Arguments with which every function answers quickly, and a value of each option that it can take.
ARGUMENTS = {
    "data": "Stocks", "level": "0.95", "position": "1e6", "trade": "-5e5", "window": "495", "horizons": "20",
    "scenarios": "[['SP500', -0.1]]", "blocks": "12", "matrix": "Impossible", "covariance": "COV_MATRIX(Prices)",
    "y": "Pnl", "x": "Covariates", "pnl": "Pnl[-497:]", "var": "[[12e3]] * 497", "es": "[[18e3]] * 497",
    "parameters": "'mean=0; sd=0.01'", "hypothetical": "Pnl", "theoretical": "Pnl",
}  # fmt: skip
OWN_ARGUMENTS = {
    "DIST_VAR": {"dist": "'normal'"},
    "DIST_ES": {"dist": "'normal'"},
    "MODEL_RANK": {"window": "470"},
    "SIM_NORMAL": {"paths": "1000"},
    "STRESSED_VAR": {"data": "Stocks[-252:]"},
}
VALUES = """kind=prices change=simple units=decimal order=oldest_first dates=ymd decimal=point column=1 missing=skip
window=250 period=day holdings=value money=linear relative=true scaling=sqrt side=short mean=zero ddof=0 decay=0.97 df=5
rule=1 es=exact dist=normal paths=1000 seed=1 model=garch p=1 q=1 ar=1 mu=0 phi=0.1 omega=0.000004 alpha=0.1
model=gjr;gamma=0.1 beta=0.8 model=aparch;delta=2 dist=skewt;skew=0 dist=ged;shape=1.5 shape=none location=none
scale=none filter=ewma tail=gpd threshold=0.003 threshold=3000 share=0.2 tail=gpd;share=0.2 exceedances=50
tail=gpd;exceedances=50 block=10 partial=keep year=250 marginals=normal copula=gaussian corr=kendall explained=0.9
annualize=252 output=forecast;steps=3 intercept=false interval=0.9 resamples=100 points=4 shrink=ledoit_wolf labels=true
corr_decay=0.9 floor=0.01 repair=clip top=1 refit=5 lags=2 pvalue=asymptotic level=0.99 method=normal horizon=5
dist=t;df=5 copula=t;df=5 filter=ewma;decay=0.97 strict=false zeros=missing calendar=weekdays amount=2
filter_by=asset""".split()  # noqa: SIM905
METHODS = ("normal", "hist", "t", "mc", "garch", "fhs", "gpd", "gev", "pot", "copula")
# As short as each template's own settings allow.
TEMPLATE_DAYS = {"demo": 250, "backtest": 520, "tail_study": 400, "correlation": 120, "self_test": 800}


def _before(release):
    return record.up_to(release)[:-1]


def _write_news(release, part, results):
    """Only the results that the releases before did not give just so."""
    known = record.latest(part, releases=_before(release))
    news = {case: now for case, now in results if case not in known or not promises.adds_nothing(known[case], now)}
    record.write(record.path(release, part), {case: promises.to_record(now) for case, now in news.items()})


def formulas(release):
    _write_news(release, "formulas", ((case, observe.expression(case)) for case in cases.formulas()))


def python(release):
    _write_news(release, "python", ((case, observe.expression(case)) for case in cases.python()))


def commands(release):
    with tempfile.TemporaryDirectory() as name:
        inputs.write_files(folder := Path(name))
        _write_news(release, "commands", ((line, observe.command(line, folder)) for line in cases.commands()))


def _calls(function):
    """Calls with a place for options, and options to put first. Some need a certain method, or covariates."""
    names = [argument.name for argument in function.arguments]
    given = {name: ARGUMENTS[name] for name in names if name in ARGUMENTS} | OWN_ARGUMENTS.get(function.name, {})
    variants = [{}]
    if function.name != "NEAR_PSD" and {"method", "methods"} & set(names):
        variants = [{"method" if "method" in names else "methods": repr(method)} for method in METHODS]
    elif "covariates" in names:
        variants.append({"data": "Noise", "covariates": "Covariates"})
    elif function.name == "QQ_POINTS":
        variants = [{"dist": repr(dist)} for dist in ("t", "gpd", "gev")]
    for variant in variants:
        call = f"{function.name}({', '.join(f'{name}={text}' for name, text in (given | variant).items())}, options=?)"
        if "refit" in function.options:
            yield call, "refit=30;"
        yield call, ""
        if "method" in function.options:
            yield from ((call, f"horizon=1;method={method};") for method in METHODS)


def _use_of(function, option):
    """A call and a text of options, with which this one gives an answer."""
    texts = [text for text in VALUES if text.rpartition(";")[2].startswith(f"{option}=")]
    if option == "output":
        texts = [f"output={function.outputs[0]}"]
    for call, text in ((call, first + text) for call, first in _calls(function) for text in texts):
        if observe.expression(call.replace("?", repr(text))) not in offers.REFUSALS:
            return call, text
    return None


def _offered():
    """Each function with its options and outputs, each option with its choices, and the functions of Python."""
    try:
        from xlrisk.inputs.options.option_table import OPTIONS
    except ImportError:  # Up to f4529c7.
        from xlrisk.inputs.option_table import OPTIONS

    offered = {
        name: [*function.options, *(f"output={output}" for output in function.outputs)]
        for name, function in udfs.FUNCTIONS.items()
    }
    for name, option in OPTIONS.items():
        all_are_words = re.fullmatch(r"(`\w+`(, )?)+", option.choices)
        offered[f"{name}="] = re.findall(r"\w+", option.choices) if all_are_words else []
    offered |= {f"xlrisk.{name}": [] for name in xlrisk.__all__ if inspect.isfunction(getattr(xlrisk, name))}
    return {name: " ".join(words) for name, words in offered.items()}


def options(release):
    """What the release offers, and a use of each option of each function that no case has yet."""
    used = offers.uses([*offers.answered("formulas"), *record.option_calls(_before(release))])
    uses = {}
    for name, function in udfs.FUNCTIONS.items():
        for option in function.options:
            if f"{name} {option}" not in used and (found := _use_of(function, option)):
                call, text = found
                uses[call] = f"{uses.get(call, '')} {text}".strip()
    record.write(record.path(release, "options"), uses)
    known = record.latest("offered", releases=_before(release))
    record.write(
        record.path(release, "offered"), {name: now for name, now in _offered().items() if known.get(name) != now}
    )


def _own_names(module):
    if hasattr(module, "__all__"):
        return module.__all__
    names = []
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            parts = ast.walk(node.targets[0] if isinstance(node, ast.Assign) else node.target)
            names += [part.id for part in parts if isinstance(part, ast.Name)]
    return [name for name in names if not name.startswith("_")]


def _members(kind):
    """A class's own public methods and attributes, and those that it inherits from xlrisk's."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("xlrisk")]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    found = dict.fromkeys(fields, "attribute")
    for name in (name for base in ours for name in vars(base) if name not in fields):
        member = getattr(kind, name, None)
        found[name] = (
            promises.parameters(member) if inspect.isfunction(member) or inspect.ismethod(member) else "attribute"
        )
    return {name: entry for name, entry in found.items() if not name.startswith("_")}


def names(release):
    engine = importlib.import_module("xlrisk.engine")
    modules = ["xlrisk", "xlrisk.udfs", "xlrisk.samples"]
    modules += [module.name for module in pkgutil.walk_packages(engine.__path__, "xlrisk.engine.")]
    entries = {}
    for module in (importlib.import_module(name) for name in modules if "._" not in name):
        for name in _own_names(module):
            thing, path = getattr(module, name), f"{module.__name__}:{name}"
            if inspect.isclass(thing) and thing.__module__.startswith("xlrisk"):
                built = inspect.isfunction(thing.__init__) and not getattr(thing, "_is_protocol", False)
                entries[path] = promises.parameters(thing) if built else "attribute"
                entries |= {f"{path}.{member}": entry for member, entry in _members(thing).items()}
            elif inspect.isfunction(inspect.unwrap(getattr(thing, "py_func", thing))):
                entries[path] = promises.parameters(thing)
            else:
                entries[path] = "attribute"
    known = record.latest("names", releases=_before(release))
    record.write(record.path(release, "names"), {path: now for path, now in entries.items() if known.get(path) != now})


def _latest_days(read, days):
    def shortened(*arguments, **keywords):
        header, *rows = read(*arguments, **keywords)
        return [header, *rows[-days:]]

    return shortened


def _templates(into):
    from xlrisk.reports import templates

    for name in templates.TEMPLATES:
        days = TEMPLATE_DAYS.get(name, 280)
        prices, market = _latest_days(samples.prices, days), _latest_days(samples.market, days)
        with mock.patch.multiple(samples, prices=prices, market=market):
            (into / f"{name}.xlsx").write_bytes(templates.build(name))


def files(release):
    from xlrisk.batch.journal import Journal

    _templates(into := record.FOLDER / release)
    with tempfile.TemporaryDirectory() as name:
        inputs.write_files(folder := Path(name))
        for report, arguments in cases.LIVE.items():
            line = ["report", *shlex.split(arguments), "--live", "--out", into / f"{report}.xlsx"]
            assert in_process(line, folder).returncode == 0
        for partial, line in cases.RESUMED.items():
            with mock.patch.object(Journal, "remove"):
                assert in_process([*shlex.split(line)[1:], "--workers", "1"], folder).returncode == 0
            # The last row is cut short, as by a run that died while it was writing.
            content = (folder / partial).read_bytes()[:-40]
            earlier = [record.FOLDER / own / partial for own in _before(release)]
            if content not in [file.read_bytes() for file in earlier if file.exists()]:
                (into / partial).write_bytes(content)


PARTS = {part.__name__: part for part in (formulas, python, commands, options, names, files)}


def main(release, *parts):
    if Path(xlrisk.__file__).is_relative_to(record.HERE.parents[1]):
        sys.exit(f"This would record the working copy.\n\n{__doc__}")
    if release in record.RELEASES[:-1]:
        sys.exit(f"The record of {release} is closed, as {record.RELEASES[-1]} is recorded over it.")
    if release not in record.RELEASES:
        record.RELEASES.append(release)
        (record.FOLDER / release).mkdir(exist_ok=True)
        (record.FOLDER / "releases.txt").write_text("\n".join(record.RELEASES) + "\n")
        record.write(record.PINNED, {})  # The new record holds the corrected results.
    warnings.simplefilter("ignore", RiskWarning)
    for part in parts or PARTS:
        PARTS[part](release)
    for gap in offers.gaps():
        print(f"No case has {gap}")


if __name__ == "__main__":
    main(*sys.argv[1:])
