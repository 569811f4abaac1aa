"""The compiled likelihood of the whole GARCH family, its exact derivatives, and the search over it.

A model is a recursion, which gives each period's volatility, and a density for the innovation. They meet only in
`likelihood`, so a new one of either is a few functions and a branch there.

    layout       where each coefficient and each working row is
    power        the recursion of GARCH, GJR and APARCH
    exponential  the recursion of EGARCH
    presample    what stands for the periods before the first
    densities    normal, t, skewed t and GED
    likelihood   the two together, with the gradient and the Hessian
    newton       a step under linear constraints
    climb        from one start to a maximum
    rivals       other maxima, close to one that is known
    search       several starts, on each of many windows

Only `layout` may be imported without compiling, or loading, the kernel.
"""

from pathlib import Path

_FOLDER = Path(__file__).parent
_ENGINE = _FOLDER.parents[1]
SOURCES = (*_FOLDER.glob("*.py"), _ENGINE / "losses" / "distributions.py", _ENGINE / "core" / "compiled.py")
