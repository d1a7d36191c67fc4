"""Try every optimiser of each library once: it runs to the exact budget, or is refused."""

import argparse
from concurrent.futures import ThreadPoolExecutor

import eldlab
from eldlab.algorithms.outside.library import Library
from eldlab.algorithms.outside.portable import libraries
from eldlab.algorithms.outside.process import described_in, interpreter
from timing import show

BUDGET = 2000


def refusal(optimiser):
    try:
        result = eldlab.solve(eldlab.load_system("ieee13"), optimiser, trials=1, budget=BUDGET)
    except eldlab.InputError as error:
        print(error, flush=True)
        return optimiser.name.partition(".")[2]
    assert result.best.evaluations == BUDGET, optimiser.name
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mealpy", required=True, help="the Python of an environment with mealpy")
    mealpy, rows = interpreter(parser.parse_args().mealpy), []
    for library in libraries.ADAPTERS:
        python = mealpy if library == "mealpy" else None
        names = (
            described_in(python, {"name": library}) if python else libraries.describe(library)
        )["names"]
        optimisers = [Library(optimiser=f"{library}.{name}", python=python) for name in names]
        with ThreadPoolExecutor(2) as pool:
            refused = list(filter(None, pool.map(refusal, optimisers)))
        rows.append([library, len(names), len(names) - len(refused), ", ".join(refused)])
    show("Optimisers", {"Library": "", "Classes": "d", "Run": "d", "Refused": ""}, rows)


if __name__ == "__main__":
    main()
