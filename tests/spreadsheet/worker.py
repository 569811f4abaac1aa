"""Answers LibreOffice's calls through the add-in's dispatcher: a line of JSON in, and a line out."""

import json
import math
import sys
from functools import lru_cache

from xlrisk.addin.dispatcher import answer


def trimmed(value):
    """As the add-in's VBA trims a whole column."""
    while isinstance(value, list) and len(value) > 10_000 and not any(value[-1]):
        value.pop()
    return value


@lru_cache(maxsize=100)
def reply(line):
    name, *arguments = json.loads(line, parse_int=float)
    value = answer(name, "", [trimmed(argument) for argument in arguments])
    rows = value if isinstance(value, list) else [[value]]
    # Basic can return an error only as NaN.
    return json.dumps([[math.nan if type(cell) is int else cell for cell in row] for row in rows])


if __name__ == "__main__":
    for request in sys.stdin:
        print(reply.__wrapped__(request) if request.startswith('["RISK_WHY') else reply(request), flush=True)
