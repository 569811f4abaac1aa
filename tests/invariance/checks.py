"""Makes a call in every other way that should give the same result, and says what moved."""

import math
import random
import statistics

from tests.invariance import meanings
from tests.invariance.changes import CHANGES, Changed
from tests.invariance.figures import differences, figures
from tests.invariance.routes import ROUTES
from xlrisk.engine.core.cache import FITS

FEW = 4
SEEDS = range(8)
STANDARD_ERRORS = 6


def _over_seeds(call):
    """Each number's mean over several seeds, and that mean's standard error. It is 0 where no seed moves the number."""
    runs = [figures(call, call.with_options(seed=seed).evaluate().value) for seed in SEEDS]
    found = {key: [run.get(key) for run in runs] for key in runs[0]}
    numbers = {key: values for key, values in found.items() if all(isinstance(value, float) for value in values)}
    steady = {key: values[0] for key, values in found.items() if len(set(values)) == 1}
    means = {key: statistics.fmean(values) for key, values in numbers.items()}
    return means | steady, {key: statistics.stdev(values) / math.sqrt(len(SEEDS)) for key, values in numbers.items()}


def _beyond_noise(call, other, factors):
    (before, old_errors), (after, new_errors) = _over_seeds(call), _over_seeds(other)
    slack = {key: STANDARD_ERRORS * math.hypot(error, new_errors.get(key, 0)) for key, error in old_errors.items()}
    return differences({key: before[key] for key in before if key in after}, after, factors, slack)


def _moved(name, call, first, changed, second):
    if first.error is not None or second.error is not None:
        same = type(first.error) is type(second.error)
        return [] if same else [f"{first.why if first.error else 'figures'} became {second.error or 'figures'}"]
    before, after = figures(call, first.value), figures(changed.call, second.value)

    def factors(key):
        return () if meanings.describes_the_layout(key[0], name) else changed.factors(key)

    lines = differences(before, after, factors)
    if lines and changed.reorders_assets and meanings.draws_for_each_asset(call):
        lines = _beyond_noise(call, changed.call, factors)
    new_keys = [key for key in after if key not in before and not meanings.describes_the_layout(key[0], name)]
    return lines + [f"{key} is new" for key in new_keys if not changed.adds_figures]


def faults(call, folder):
    """A paragraph for each change or route that moves the call's result, from that of a cold cache."""
    FITS.clear()
    first, found = call.evaluate(), {}
    names = [*CHANGES, *ROUTES]
    if meanings.refits_a_filter(call):
        names = random.Random(str(call)).sample(names, FEW)
    for name, change in CHANGES.items():
        if name in names and (changed := change(random.Random(f"{name} {call}"), call)):
            found[name] = _moved(name, call, first, changed, changed.call.evaluate())
    for name in filter(names.__contains__, ROUTES):
        second = ROUTES[name](call, folder)
        found[name] = _moved(name, call, first, Changed(call), second)
        if "cache" in name and second.warnings != first.warnings:
            found[name].append(f"the warnings {first.warnings} became {second.warnings}")
    return [f"{name} moves {call}\n    " + "\n    ".join(lines[:3]) for name, lines in found.items() if lines]
