"""The report of a reproduction."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import get_args

from eldlab.data.published import Paper
from eldlab.referee.claims import RULE, Claim, OtherMethod, Verdict
from eldlab.report import plots
from eldlab.report.document import Block, Heading
from eldlab.report.table import MONEY, Column, Table


@dataclass(frozen=True)
class Outcome:
    """`headlines` are the claims that stand for the paper: its best cost on each problem."""

    paper: Paper
    claims: list[Claim] = field(default_factory=list)
    headlines: list[Claim] = field(default_factory=list)
    others: list[OtherMethod] = field(default_factory=list)


def overview(outcomes: Sequence[Outcome], quick_trials: int | None) -> Iterator[Block]:
    if quick_trials:
        yield (
            f"Warning: this is a quick run, with at most {quick_trials} trials per experiment. "
            "Its verdicts on statistics are rough; those on printed figures are exact."
        )
    verdicts = get_args(Verdict)
    rows = []
    for outcome in outcomes:
        counts = Counter(claim.verdict for claim in outcome.claims)
        rows.append([outcome.paper.name, len(outcome.claims), *(counts[v] for v in verdicts)])
    columns = [
        Column("Paper"),
        Column("Claims", "d"),
        *(Column(v.capitalize(), "d") for v in verdicts),
    ]
    yield Table("verdicts", "Verdicts", columns, rows, RULE)
    labelled = [
        (f"{o.paper.name}: {claim.label}", claim) for o in outcomes for claim in o.headlines
    ]
    yield _claims_table("headlines", "The papers' best costs ($/h)", labelled)
    gaps = [
        (label, c.claimed - c.optimum, c.obtained - c.optimum)
        for label, c in labelled
        if c.claimed is not None and c.obtained is not None and c.optimum is not None
    ]
    if gaps:
        yield plots.claimed_against_obtained(gaps)


def details(outcome: Outcome) -> Iterator[Block]:
    paper = outcome.paper
    yield Heading(f"{paper.name}: {paper.citation}")
    yield from (f"Assumption: {assumption}" for assumption in paper.assumptions)
    by_table = defaultdict(list)
    for claim in outcome.claims:
        by_table[claim.table].append((claim.label, claim))
    for table, labelled in by_table.items():
        yield _claims_table(
            f"{paper.name}_{table.lower().replace(' ', '_')}", f"{paper.name}, {table}", labelled
        )
    if outcome.others:
        columns = [
            Column("Table"),
            Column("Problem"),
            Column("Method"),
            Column("Claimed", MONEY),
            Column("Gap", MONEY),
            Column("Verdict"),
            Column("Note"),
        ]
        rows = [
            [o.table, o.system, o.method, o.claimed, o.claimed - o.optimum, o.verdict, o.note]
            for o in outcome.others
        ]
        title = f"{paper.name}: the best costs that it tabulates, against the proved optimum ($/h)"
        note = (
            "These are as the paper prints them. The methods' own authors may have used other data."
        )
        yield Table(f"{paper.name}_other_methods", title, columns, rows, note)


def _claims_table(name: str, title: str, labelled: Sequence[tuple[str, Claim]]) -> Table:
    def figure(value: float | None) -> str | None:
        return None if value is None else format(value, MONEY if abs(value) >= 1 else ".4f")

    columns = [
        Column("Experiment"),
        Column("Quantity"),
        Column("Claimed", "s"),
        Column("Obtained", "s"),
        Column("Optimum", "s"),
        Column("Verdict"),
        Column("Note"),
    ]
    rows = [
        [
            label,
            c.quantity,
            figure(c.claimed),
            figure(c.obtained),
            figure(c.optimum),
            c.verdict,
            c.note,
        ]
        for label, c in labelled
    ]
    return Table(name, title, columns, rows)
