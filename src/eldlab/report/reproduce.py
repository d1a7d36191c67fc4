"""The report of a replication."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from eldlab.model.precision import Precision
from eldlab.referee import conclusions, reruns
from eldlab.referee.conclusions import Finding
from eldlab.referee.replication import QUICK_TRIALS, Replication
from eldlab.referee.reruns import Rerun
from eldlab.report import paper_plots, plots
from eldlab.report.document import Block, Contents, Heading, Plot
from eldlab.report.table import Column, Table

_CAVEAT = (
    "The authors' programs were not available. Each outcome is for our data and our reading of the "
    "paper, and a difference may come from either."
)


def opening(papers: Sequence[Replication]) -> Iterator[Block]:
    """What holds in each paper."""
    yield _CAVEAT
    if papers[0].quick:
        yield (
            f"Warning: this is a quick run, with {QUICK_TRIALS} trials for most experiments. That "
            "is too few to judge them. The arithmetic on printed figures is complete."
        )
    for own in papers:
        yield Heading(f"{own.paper.name}: what holds")
        yield own.paper.citation
        if own.findings:
            rows = [[_statement(f), f.outcome, _why(f)] for f in own.findings]
            columns = [Column("Conclusion"), Column("Outcome"), Column("Why")]
            yield Table(_stem(own, "conclusions"), "Conclusions", columns, rows)
        judged = [rerun.finding for rerun in own.reruns if rerun.claims]
        checks = [claim.finding for claim in own.arithmetic]
        yield _tally("Experiments rerun", judged) + _tally("Arithmetic on printed figures", checks)
        headlines = [r for r in own.reruns if r.entry.headline and r.claims]
        if sweeps := list(_sweeps(own)):
            yield sweeps[0]
        elif shown := headlines or [rerun for rerun in own.reruns if rerun.claims][:12]:
            yield paper_plots.printed_and_ours(_stem(own, "figures"), shown)


def blocks(papers: Sequence[Replication]) -> Iterator[Block]:
    yield from opening(papers)
    yield Contents()
    yield Heading("The rules")
    yield from (conclusions.RULE, reruns.RULE)
    for own in papers:
        yield Heading(f"{own.paper.name}: assumptions and tests")
        yield from (f"Assumed: {text}" for text in own.paper.assumptions)
        yield from (f"Not rerun: {text}" for text in own.paper.not_rerun)
        yield from _comparisons(own)
        yield Heading(f"{own.paper.name}: reruns")
        yield from list(_sweeps(own))[1:]
        yield from _curves(own)
        yield from _experiments(own)
        yield from _readings(own)
        yield Heading(f"{own.paper.name}: arithmetic on printed figures")
        yield from _arithmetic(own)


def _stem(own: Replication, name: str) -> str:
    return re.sub(r"\W+", "_", f"{own.paper.name}_{name}".lower())[:100]


def _statement(finding: Finding) -> str:
    return finding.statement + " (Our question, not the paper's.)" * finding.added


def _why(finding: Finding) -> str:
    changed = [
        f"{name}: {own}" for name, own in finding.other_readings.items() if own != finding.outcome
    ]
    return finding.reason + f" Under other readings, {'; '.join(changed)}." * bool(changed)


def _tally(title: str, findings: list[str]) -> str:
    counts = Counter(
        finding.partition(":")[0].replace("differs", "different") for finding in findings
    )
    return f"{title}: {', '.join(f'{n} {word}' for word, n in counts.most_common())}. " * bool(
        counts
    )


def _figure(value: float | None, like: float | None = None) -> str | None:
    size = abs(like or value or 1)
    return None if value is None else format(value, ",.2f" if size > 1 else Precision.at(size).spec)


def _comparisons(own: Replication) -> Iterator[Table]:
    rows = [
        [finding.statement * (k == 0), test.group, test.effort, test.word, test.detail]
        for finding in own.findings
        for k, test in enumerate(finding.comparisons)
    ]
    columns = list(map(Column, ("Conclusion", "Case", "Effort", "Found", "Figures")))
    if rows:
        yield Table(_stem(own, "tests"), "The tests behind each conclusion", columns, rows)


def _sweeps(own: Replication) -> Iterator[Plot]:
    """Groups named like "pa on ieee13" share a figure."""
    figures: dict[str, dict[str, list[Rerun]]] = defaultdict(lambda: defaultdict(list))
    for rerun in own.reruns:
        if rerun.entry.group and isinstance(rerun.entry.at, float) and "mean" in rerun.printed:
            figures[rerun.entry.group.partition(" on ")[0]][rerun.entry.group].append(rerun)
    for parameter, groups in figures.items():
        yield paper_plots.sweep(_stem(own, f"sweep {parameter}"), parameter, groups)


def _curves(own: Replication) -> Iterator[Plot]:
    for curve in dict.fromkeys(rerun.entry.curve for rerun in own.reruns if rerun.entry.curve):
        shown = [rerun for rerun in own.reruns if rerun.entry.curve == curve]
        results = {str(rerun.entry.at or rerun.entry.label): rerun.result for rerun in shown}
        figure = plots.median_curves("", results).figure
        yield Plot(
            _stem(own, curve),
            f"Our median convergence, for the case of the paper's {curve}.",
            figure,
        )


def _experiments(own: Replication) -> Iterator[Table]:
    by_table: dict[str, list[Rerun]] = defaultdict(list)
    for rerun in own.reruns:
        by_table[rerun.entry.table] += [rerun] * bool(rerun.claims)
    for table, members in by_table.items():
        names = list(dict.fromkeys(name for rerun in members for name in rerun.printed))
        rows = []
        for rerun in members:
            claims, first = dict(zip(rerun.printed, rerun.claims, strict=True)), rerun.claims[0]
            figures = [
                _figure(getattr(claims[name], side), first.claimed) if name in claims else None
                for name in names
                for side in ("claimed", "obtained")
            ]
            outside = [
                name for name, claim in claims.items() if claim.finding.startswith("differs")
            ]
            notes = [f"outside our interval: {', '.join(outside)}"] * bool(outside)
            notes += dict.fromkeys(claim.note for claim in rerun.claims if claim.note)
            trials = f"{rerun.entry.config['trials']}, {first.trials}"
            rows.append(
                [
                    rerun.entry.label,
                    first.evaluations,
                    trials,
                    *figures,
                    _figure(first.optimum),
                    _figure(first.lower_bound),
                    rerun.finding,
                    "; ".join(notes),
                ]
            )
        columns = [
            Column("Experiment"),
            Column("Evaluations", ",d"),
            Column("Trials: paper, ours", "s"),
        ]
        columns += [Column(f"{name}, {side}", "s") for name in names for side in ("paper", "ours")]
        columns += [
            Column("Optimum", "s"),
            Column("Proved bound", "s"),
            Column("Verdict"),
            Column("Note"),
        ]
        note = "Our min and max are medians over sets of as many trials as the paper's."
        if rows:
            yield Table(_stem(own, table), table, columns, rows, note)


def _readings(own: Replication) -> Iterator[Table]:
    varied = [rerun for rerun in own.reruns if len(rerun.results) > 1 and rerun.claims]
    names = list(dict.fromkeys(name for rerun in varied for name in rerun.results))
    rows = []
    for rerun in varied:
        claims, printed = (
            {name: rerun.under(name) for name in rerun.results},
            rerun.printed[rerun.central][0],
        )
        found = {
            name: claim.obtained for name, claim in claims.items() if claim.obtained is not None
        }
        cells = [
            f"{_figure(found[name])}{' *' * (claims[name].finding == 'consistent')}"
            if name in found
            else None
            for name in names
        ]
        nearest = min(found, key=lambda name: abs(found[name] - printed), default=None)
        rows.append([rerun.entry.label, rerun.central, _figure(printed), *cells, nearest])
    if rows:
        columns = [Column("Experiment"), Column("Statistic"), Column("Paper", "s")]
        columns += [*(Column(name, "s") for name in names), Column("Nearest")]
        counts = "; ".join(f"{k} in {n}" for k, n in Counter(r[-1] for r in rows).most_common())
        note = (
            f"* Consistent with the paper. Nearest: {counts}. "
            "Verdicts use the first reading. One that is picked for its fit confirms nothing."
        )
        yield Table(
            _stem(own, "readings"), "Where the paper is silent: each reading", columns, rows, note
        )


def _arithmetic(own: Replication) -> Iterator[Table]:
    rows = [
        [c.table, c.label, c.quantity, _figure(c.claimed), _figure(c.obtained), c.finding, c.note]
        for c in own.arithmetic
    ]
    columns = list(map(Column, ("Table", "Case", "Quantity")))
    columns += [
        Column("Printed", "s"),
        Column("Recomputed", "s"),
        Column("Verdict"),
        Column("Note"),
    ]
    if rows:
        yield Table(_stem(own, "arithmetic"), "Figures that need no trials", columns, rows)
    rows = [
        [
            o.table,
            o.system,
            o.method,
            _figure(o.claimed),
            _figure(o.claimed - o.optimum, o.claimed),
            o.verdict,
            o.note,
        ]
        for o in own.others
    ]
    columns = list(map(Column, ("Table", "Problem", "Method")))
    columns += [Column("Printed", "s"), Column("Gap", "s"), Column("Verdict"), Column("Note")]
    note = "These are as the paper prints them. The methods' own authors may have used other data."
    if rows:
        yield Table(
            _stem(own, "other_methods"),
            "The best costs that it tabulates, against the optimum",
            columns,
            rows,
            note,
        )
