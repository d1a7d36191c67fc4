"""Check that each optimiser of each library runs as a fair comparison needs.

It iterates, repeats for a seed, spans the budget, and runs with a unit whose output is fixed.
"""

import argparse
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

import eldlab
from eldlab.algorithms.outside.library import Library
from eldlab.algorithms.outside.portable import libraries
from eldlab.algorithms.outside.process import described_in, interpreter
from timing import show

# Some take thousands of evaluations for one iteration. What fails on the first gets the second.
BUDGETS = (5000, 50_000)
ALL = "pass"


def with_a_fixed_unit(system):
    *others, last = system.units
    return replace(system, units=(*others, replace(last, pmax=last.pmin)))


def failed_check(optimiser, budget):
    """The first check that it fails, with the evidence; or None."""
    system = eldlab.load_system("ieee13")
    try:
        first = eldlab.solve(system, optimiser, trials=1, budget=budget)
    except eldlab.InputError as error:
        return "iterates" if "never iterates" in str(error) else "runs", str(error)

    again = eldlab.solve(system, optimiser, trials=1, budget=budget)
    if not np.array_equal(first.traces, again.traces) or not first.best.course.repeats:
        return "repeats", f"{first.best.cost} and {again.best.cost}"

    unspanned = [note for note in first.warnings if note.kind != "short_run_error"]
    if unspanned or first.best.evaluations != budget:
        return "spans the budget", " ".join(note.text for note in unspanned)

    try:
        eldlab.solve(with_a_fixed_unit(system), optimiser, trials=1, budget=budget)
    except eldlab.InputError as error:
        return "runs with a fixed unit", str(error)
    return None


def check_library(library, python):
    """Each class by the check that it fails, or `ALL`."""
    about = described_in(python, {"name": library}) if python else libraries.describe(library)
    if not about:
        raise SystemExit(f"{library} is not installed.")

    failures = []  # printed last, since another thread may have silenced the output

    def outcome(name):
        optimiser = Library(optimiser=f"{library}.{name}", python=python)
        for budget in BUDGETS:
            failure = failed_check(optimiser, budget)
            if failure is None:
                return ALL
        check, evidence = failure
        failures.append(f"{library}.{name} fails '{check}': {evidence}")
        return check

    for_fronts = libraries.ADAPTERS[library].multi_objective_classes()  # fronts.py runs these
    names = [name for name in about["names"] if name not in for_fronts]
    with ThreadPoolExecutor(2) as pool:
        outcomes = dict(zip(names, pool.map(outcome, names), strict=True))
    print(*sorted(failures), sep="\n")
    return outcomes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", nargs="*", default=list(libraries.ADAPTERS))
    parser.add_argument("--mealpy", help="a Python that has mealpy, if this one does not; slower")
    options = parser.parse_args()
    warnings.simplefilter("ignore")  # the results hold them too

    checks = ["runs", "iterates", "repeats", "spans the budget", "runs with a fixed unit"]
    rows = []
    for library in options.libraries:
        python = interpreter(options.mealpy) if library == "mealpy" and options.mealpy else None
        outcomes = check_library(library, python)
        counts = Counter(outcomes.values())
        rows.append([library, len(outcomes), counts[ALL], *(counts[check] for check in checks)])
    columns = {"Library": "", "Classes": "d", "Pass": "d"}
    show("Optimisers", columns | {f"Fail: {check}": "d" for check in checks}, rows)


if __name__ == "__main__":
    main()
