"""All that release 0b2b76c offered still works and gives what it gave, unless corrections.toml says why not."""

import dataclasses
import importlib
import shutil

import pytest

from tests.release import cases, inputs, observe, promises, record

EXPRESSIONS = record.read("formulas") | record.read("python")
COMMANDS, OPTIONS, NAMES = record.read("commands"), record.read("options"), record.read("names")
REASONS, CORRECTED = record.corrections(), record.read("corrected")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    inputs.write_files(made := tmp_path_factory.mktemp("release"))
    return made


def broken(case, released, now):
    found = promises.differences(released, now)
    if case in REASONS:
        if not found:
            return [f"{case}: is in corrections.toml, and gives its released result"]
        if case not in CORRECTED:
            return [f"{case}: is not pinned; run python -m tests.release.pin_corrections"]
        found = promises.differences(CORRECTED[case], now, "corrected result")
    return [f"{case}: {line}" for line in found[:5]]


def subject(case):
    return case.lstrip("[").partition("(")[0]


@pytest.mark.parametrize("name", dict.fromkeys(map(subject, EXPRESSIONS)))
def test_results(name):
    own = [case for case in EXPRESSIONS if subject(case) == name]
    found = [line for case in own for line in broken(case, EXPRESSIONS[case], observe.expression(case))]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("name", dict.fromkeys(map(subject, OPTIONS)))
def test_every_option_is_still_taken(name):
    calls = [
        call.replace("?", repr(text)) for call in OPTIONS if subject(call) == name for text in OPTIONS[call].split()
    ]
    refused = {call for call in calls if observe.expression(call) in ("#VALUE!", "#NUM!")}
    assert refused == REASONS.keys() & calls


@pytest.mark.parametrize("line", COMMANDS)
def test_commands(line, folder):
    found = broken(line, COMMANDS[line], observe.command(line, folder))
    assert not found, "\n".join(found)


def test_a_batch_resumes_from_a_released_partial_file(tmp_path):
    inputs.write_files(tmp_path)
    shutil.copy(record.FILES / "rows.csv.partial", tmp_path)
    assert not broken(cases.RESUMED, COMMANDS[cases.RESUMED], observe.command(cases.RESUMED, tmp_path))
    assert not (tmp_path / "rows.csv.partial").exists()


def problem_with(path, released):
    module, _, name = path.partition(":")
    *owners, last = name.split(".")
    owner = importlib.import_module(module)
    for part in owners:
        owner = getattr(owner, part, None)
    fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    if not hasattr(owner, last) and last not in fields:
        return f"{path} is gone"
    if released != "attribute" and not promises.takes_every_call(
        released, now := promises.parameters(getattr(owner, last))
    ):
        return f"{path} took {released}, and now takes {now}"
    return None


@pytest.mark.parametrize("module", dict.fromkeys(path.partition(":")[0] for path in NAMES))
def test_public_names_and_their_parameters(module):
    found = [problem_with(path, entry) for path, entry in NAMES.items() if path.startswith(f"{module}:")]
    assert not any(found), "\n".join(filter(None, found))


def test_each_correction_names_a_recorded_case_and_has_a_reason():
    calls = {call.replace("?", repr(text)) for call, texts in OPTIONS.items() for text in texts.split()}
    workbooks = {file.name for file in record.FILES.glob("*.xlsx")}
    unknown = REASONS.keys() - EXPRESSIONS.keys() - COMMANDS.keys() - calls
    assert not [case for case in unknown if case.partition(" ")[0] not in workbooks]
    assert all(reason.strip() for reason in REASONS.values())
    assert CORRECTED.keys() <= REASONS.keys(), "run python -m tests.release.pin_corrections"


def test_the_record_holds_every_case_and_every_function():
    assert EXPRESSIONS.keys() == {*cases.formulas(), *cases.python()} and COMMANDS.keys() == set(cases.commands())
    functions = {path.partition(":")[2] for path in NAMES if path.startswith("xlrisk.udfs:")}
    assert functions <= set(map(subject, EXPRESSIONS))
