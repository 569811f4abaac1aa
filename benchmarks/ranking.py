"""The methods ranked on the S&P 500, 1999 to 2018: python benchmarks/ranking.py [LEVEL WINDOW]"""

import sys

from xlrisk import evaluate, samples

METHODS = "normal, t, hist, mc, cf, ewma, garch, garch:t, fhs, fhs:ewma, gpd, gev, pot"

if __name__ == "__main__":
    level, window = map(float, sys.argv[1:] or (0.99, 1000))
    header, *rows = evaluate("MODEL_RANK", samples.prices("SP500"), level, window=window, methods=METHODS).value
    print(f"| {' | '.join(header)} |\n" + "|---" * len(header) + "|")
    for row in rows:
        cells = [f"{round(cell, 3):g}" if isinstance(cell, float) else cell.split(": Cornish")[0] for cell in row]
        print(f"| {' | '.join(cells)} |")
