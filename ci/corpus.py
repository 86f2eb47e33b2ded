"""Check a folder of public polynomial systems against its expected.tsv, on each engine.

The table has the columns file, dimension, degree, variable, eliminant_degree and real_solutions; "-" is no value.
"""

import argparse
import csv
import sys
import tempfile
import time
from pathlib import Path

import eliminant


def found_for(path, row, options):
    basis = eliminant.groebner(path, **options)
    found = {"dimension": basis.dimension, "degree": basis.degree}
    if row["variable"] != "-":
        (result,) = eliminant.eliminate(path, row["variable"], **options).eliminants
        found["eliminant_degree"] = result.degree(row["variable"])
        found["real_solutions"] = eliminant.solve(path, count=True, **options).real_count
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="only systems with at most 32 solutions")
    parser.add_argument("--backends", default="singular,macaulay2,msolve")
    parser.add_argument("--strategy", default="auto")
    options = parser.parse_args()
    with (options.folder / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    passed = failed = 0
    for row in rows:
        if options.quick and row["degree"] != "-" and int(row["degree"]) > 32:
            continue
        for backend in options.backends.split(","):
            started = time.monotonic()
            with tempfile.TemporaryDirectory() as store:
                settings = {
                    "backend": backend,
                    "strategy": options.strategy,
                    "store": store,
                    "timeout": 60,
                    "install": True,
                }
                try:
                    found = found_for(options.folder / row["file"], row, settings)
                    wrong = str({key: value for key, value in found.items() if row[key] not in ("-", str(value))} or "")
                except eliminant.EliminantError as error:
                    wrong = str(error)
            passed, failed = passed + (not wrong), failed + bool(wrong)
            print(f"{row['file']:40} {backend:10} {time.monotonic() - started:6.1f} s  {wrong or 'ok'}", flush=True)
    print(f"corpus: {passed} passed, {failed} failed")
    sys.exit(failed > 0 or passed == 0)


if __name__ == "__main__":
    main()
