"""This tree's time for each benchmark's job, over that of an earlier commit. The two take turns.

    python benchmarks/against_release.py f4529c7 [a word of the jobs to run]

Each side is a process that stays warm, and makes its inputs with its own copy of the other benchmarks.
"""

import gc
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

TURNS = 11
LEAST_SECONDS = 0.1  # A quicker job is repeated within its turn.
Work = Callable[[], Any]


def jobs() -> dict[str, Callable[[], Work]]:
    """Each job's maker. The imports are of the tree that this process runs in."""
    import books
    import reading
    import scale
    import speed
    import templates

    from xlrisk import samples, udfs

    def of_speed(job: Any) -> Work:
        data = job.data(1)
        return partial(job.ours, data.reshape(len(data), -1).tolist())

    def of_books(make: Callable[[], list]) -> Work:
        return partial(books.ours, books.market(1), make())

    def of_plain(function: Any, assets: int, *rest: Any) -> Work:
        names = [f"S{number}" for number in range(assets)]
        position = [["Asset", "Value"], *([name, 1e4 * (i % 7 - 2.5)] for i, name in enumerate(names))]
        return partial(function, [names, *scale.returns(1000, assets)], 0.99, position, *rest)

    def of_template(name: str) -> Work:
        formulas = templates.formulas_of(name, templates.large_history())
        return lambda: [formula.function.evaluate(*formula.arguments) for formula in formulas]

    def start_up() -> Work:
        code = "import xlrisk.udfs as u; u.VAR_T([[(i * 37 % 101 - 50) ** 3] for i in range(1000)])"
        return partial(subprocess.run, [sys.executable, "-c", code], check=True)

    def trade_contributions() -> Work:
        trades = books.options(1000, "european")
        return partial(udfs.RISK_CONTRIB, books.market(1, 1000), 0.99, trades, 1, "hist", "base=USD")

    def stress() -> Work:
        scenarios = [["Name", "Start", "End", "SP500"], ["Past", "2008-09-12", "2008-10-10", None]]
        scenarios.append(["Crash", None, None, -0.2])
        return partial(udfs.STRESS_PNL, samples.prices(), samples.HOLDINGS, scenarios)

    makers = {name: partial(of_speed, job) for name, job in speed.JOBS.items()}
    makers |= {title: partial(of_books, make) for title, make, _ in books.JOBS.values()}
    makers |= reading.JOBS
    makers |= {f"VAR_HIST of {n} assets": partial(of_plain, udfs.VAR_HIST, n) for n in (3, 50, 500)}
    makers |= {f"RISK_CONTRIB {m}": partial(of_plain, udfs.RISK_CONTRIB, 500, 1, m) for m in ("hist", "normal")}
    makers |= {"RISK_CONTRIB of 1,000 options": trade_contributions, "STRESS_PNL": stress}
    makers["ROLLING_VAR gev"] = lambda: partial(udfs.ROLLING_VAR, scale.returns(1250), 0.99, None, 1000, "gev")
    makers["DCC_COV of 10 assets"] = lambda: partial(udfs.DCC_COV, scale.returns(1000, 10))
    makers |= {name: partial(case, size // 10) for name, (case, size) in list(scale.SINGLE.items())[:4]}
    makers |= {f"Template {name}": partial(of_template, name) for name in templates.NAMES}
    return makers | {"A new process and one VAR_T": start_up}


def processor_seconds() -> float:
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def serve() -> None:
    """Answer each job's name with the processor time of one run of it, from an empty cache."""
    from xlrisk.engine.cache import FITS  # Every release has this path.

    makers = jobs()
    print(json.dumps(list(makers)), flush=True)
    made: dict[str, Work] = {}
    for line in sys.stdin:
        name = line.strip()
        if name not in made:
            made = {name: makers[name]()}
            made[name]()
        gc.collect()
        times: list[float] = []
        while sum(times) < LEAST_SECONDS:
            FITS.clear()
            start = processor_seconds()
            answer = made[name]()
            times.append(processor_seconds() - start)
        if isinstance(answer, str):
            sys.exit(f"{name}: {answer}")
        print(json.dumps(statistics.median(times)), flush=True)


class Side:
    def __init__(self, tree: Path) -> None:
        folders = [tree, tree / "benchmarks", Path(__file__).resolve().parent]  # An earlier tree may lack a benchmark.
        paths = os.pathsep.join(map(str, folders))
        environment = os.environ | {"PYTHONPATH": paths, "PYTHONSAFEPATH": "1", "OPENBLAS_NUM_THREADS": "1"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [sys.executable, str(Path(__file__).resolve()), "--serve"]
        self._process = subprocess.Popen(
            command, cwd=tree, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.names = json.loads(self._process.stdout.readline())

    def seconds(self, name: str) -> float:
        print(name, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def compare(earlier_tree: Path, word: str) -> None:
    earlier = Side(earlier_tree)
    today = Side(Path(__file__).resolve().parents[1])
    print("| Job | Earlier, ms | This tree, ms | Median ratio |\n|---|---|---|---|")
    for name in (name for name in today.names if word in name and name in earlier.names):
        turns = [(earlier.seconds(name), today.seconds(name)) for _ in range(TURNS)]
        before, now = (1000 * statistics.median(times) for times in zip(*turns, strict=True))
        ratio = statistics.median(new / old for old, new in turns)
        print(f"| {name} | {before:,.2f} | {now:,.2f} | {ratio:.2f} |", flush=True)


def main(commit: str, word: str = "") -> None:
    """`commit` may also be a folder that holds one."""
    if Path(commit).is_dir():
        compare(Path(commit).resolve(), word)
        return
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        compare(Path(folder), word)


if __name__ == "__main__":
    if sys.argv[1:] == ["--serve"]:
        serve()
    else:
        main(*sys.argv[1:])
