"""What one evaluation costs, beside an earlier commit; and from Octave, beside a bare pipe."""

import argparse
import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import eldlab
from eldlab.algorithms.outside.matlab import Matlab
from timing import checked_out, fastest, show

CALLS = 50_000
MEASURE = """
import json, timeit, eldlab
from timing import seconds_per_evaluation
evaluator = eldlab.Evaluator(eldlab.load_system("ieee40"), 10**9)
point = evaluator.rng.uniform(evaluator.lower, evaluator.upper)
evaluator(point)
times = {"evaluator(x), ieee40": min(timeit.repeat(lambda: evaluator(point), number=9999)) / 9999}
for name, system in (("AAA", "ieee40"), ("CS", "ieee40"), ("CS", "ieee15"), ("CS", "ieee30")):
    given = eldlab.load_system(system), getattr(eldlab.algorithms, name)(), 100_000
    times[f"{name.lower()}, {system}"] = min(seconds_per_evaluation(*given) for _ in range(3))
print(json.dumps(times))
"""
ECHO = """
x = rand(41, 1); tic;
for i = 1:{calls}, fwrite(stdout, x, 'double'); fflush(stdout); fread(stdin, 1, 'double'); end
fprintf(stderr, '%g\\n', toc / {calls});
"""
CALLER = """function caller(fobj, lb, ub, budget)
x = (lb + ub) / 2;
for i = 1:budget, fobj(x); end
"""


def measured(environment):
    command = [sys.executable, "-c", MEASURE]
    return json.loads(subprocess.check_output(command, env=environment, cwd=Path(__file__).parent))


def bare_round_trip():
    command = ["octave-cli", "--quiet", "--eval", ECHO.format(calls=CALLS)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as octave:
        for _ in range(CALLS):
            os.write(octave.stdin.fileno(), octave.stdout.read(8 * 41)[:8])
        return float(octave.stderr.readline())


def call_from_octave(path):
    """The difference between two budgets leaves out Octave's start."""
    system = eldlab.load_system("ieee40")
    seconds = []
    for budget in (1, 1 + CALLS):
        result = eldlab.solve(system, Matlab.from_file(path), trials=1, budget=budget)
        seconds.append(result.best.seconds)
    return (seconds[1] - seconds[0]) / CALLS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="0022e9a", help="a commit; by default 0.1.0")
    with checked_out(parser.parse_args().against) as earlier:
        rounds = [(measured(os.environ), measured(earlier)) for _ in range(3)]
    rows = [
        [label, min(now[label] for now, _ in rounds), min(then[label] for _, then in rounds)]
        for label in rounds[0][0]
    ]
    with TemporaryDirectory() as folder:
        path = Path(folder, "caller.m")
        path.write_text(CALLER)
        call_from_octave(path)  # starts the worker
        times = fastest({"ours": partial(call_from_octave, path), "bare": bare_round_trip})
    rows.append(["from Octave, against a bare round trip", *times.values()])
    rows = [[label, now * 1e6, then * 1e6, now / then] for label, now, then in rows]
    show("Microseconds", {"Evaluation": "", "Now": ".3f", "Against": ".3f", "Ratio": ".2f"}, rows)


if __name__ == "__main__":
    main()
