"""Read Kron's loss coefficients: B or its diagonal, then optionally B0 and B00."""

import re
from pathlib import Path

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io.numbers import is_number, plain
from eldlab.io.reader import Location, Reader
from eldlab.io.script import Script
from eldlab.io.script_units import LOSS_NAME
from eldlab.io.sheet import Row, Sheet
from eldlab.model.losses import KronLoss
from eldlab.model.units import Unit

_LABEL = re.compile(r"b_?(00|oo|0i?|o|i0|ij)?\s*(?:$|[=:(\[ ])")
_PARTS = {"00": "B00", "oo": "B00", "0": "B0", "0i": "B0", "i0": "B0", "o": "B0"}
_BASE = re.compile(r"(\d+(?:[.,]\d+)?)[\s-]*mva|base ?(?:mva)?\W*(\d+(?:[.,]\d+)?)")
_PER_UNIT = re.compile(r"\bp\.?u\b|per.unit")
_SCALE = re.compile(r"10\^|[x\u00d7*] ?10|\b1(\.0)?e-?\d")
_PLAUSIBLE_SHARE = 0.15

Block = list[list[float]]


def read_loss(
    reader: Reader, location: Location, units: tuple[Unit, ...], base_mva: float | None
) -> tuple[KronLoss, list[str]]:
    """The loss formula for these units, and notes on how it was understood."""
    source, picked = reader.open(location)
    if isinstance(source, Script):
        loss = _from_script(source, picked, len(units))
        base_mva = base_mva or _script_base(source, _share(loss, units))
        return checked_loss(source.path, loss, units, base_mva)
    sheet, count = source, len(units)
    if len(sheet.rows) >= count > 2 and all(row.numbers <= 2 for row in sheet.rows):
        whole_lines = reader.by_whole_lines(sheet)  # a diagonal with decimal commas
        if sum(row.numbers for row in whole_lines.rows) >= count:
            sheet = reader.prefer(whole_lines)
    sheet.refuse_broken_formulas()
    blocks, prose = _blocks(sheet, units)
    base_mva = base_mva or _stated_base(sheet, prose)
    b, rest = _matrix(sheet, blocks["B"], count)
    loss = KronLoss(b, *_linear_terms(sheet, rest + blocks["B0"], blocks["B00"], count))
    return checked_loss(sheet.path, loss, units, base_mva)


def checked_loss(
    path: Path, written: KronLoss, units: tuple[Unit, ...], base_mva: float | None
) -> tuple[KronLoss, list[str]]:
    """The formula in MW, with warnings of what looks wrong in it."""
    b, base = written.b, base_mva or 1
    loss = KronLoss(b / base, written.b0, written.b00 * base)
    notes = [
        f"{path.name} is read as loss = P'BP{' + B0.P' if loss.b0.any() else ''}"
        f"{f' + {loss.b00:g}' if loss.b00 else ''}, with B "
        + (f"per-unit on {base:g} MVA." if base != 1 else "in 1/MW.")
    ]
    if not np.allclose(b, b.T, rtol=1e-9, atol=0):
        i, j = sorted(int(k) + 1 for k in np.unravel_index(np.abs(b - b.T).argmax(), b.shape))
        notes.append(f"Warning: B is not symmetric; compare its entries ({i},{j}) and ({j},{i}).")
    share = _share(loss, units)
    if not 1e-4 < share < _PLAUSIBLE_SHARE:
        hint = (
            ""
            if base_mva or share < _PLAUSIBLE_SHARE
            else " If B is per-unit, add system.loss_base=100."
        )
        message = f"at mid-range outputs the loss is {100 * share:.3g}% of generation.{hint}"
        if share >= 1:
            raise InputError(f"{path}: {message}")
        notes.append(f"Warning: {message}")
    return loss, notes


def _share(loss: KronLoss, units: tuple[Unit, ...]) -> float:
    """Of the generation at mid-range outputs."""
    middle = np.array([(unit.pmin + unit.pmax) / 2 for unit in units])
    return loss.loss(middle) / max(middle.sum(), 1e-9)


def _from_script(script: Script, picked: str | None, count: int) -> KronLoss:
    """B, B0 and B00 go by many names, so among those their shapes tell them apart."""
    names = [name for name in script.variables if LOSS_NAME.fullmatch(name.rpartition(".")[2])]
    if "b" in names and (len(names) > 1 or "a" in script.variables) and script.take("b").is_vector:
        names.remove("b")  # a cost coefficient
    square = [name for name, own in script.matrices.items() if own.cells.shape == (count, count)]
    main = [name for name in names if name in square] or [
        n for n in names if _PARTS.get(_suffix(n)) is None
    ]
    main = (
        [picked] if picked else main[:1] * (count == 1) or main or square or list(script.variables)
    )
    if len(main) != 1:
        example = f"{script.path}#{next(iter(main), 'B')}"
        raise InputError(
            f"{script.path}: it is unclear which matrix is B. Pick it, as in {example}"
        )
    sheet = script.sheet(script.take(main[0], ragged=True))
    rows = [
        [sheet.number(row, k) for k, cell in enumerate(row.cells) if cell] for row in sheet.rows
    ]
    b, rest = _matrix(sheet, rows, count)
    constant: Block = []
    for name in names:
        if name != main[0] and not (name in square and count > 1):
            own = script.sheet(script.take(name))
            figures = [own.number(row, k) for row in own.rows for k in range(len(row.cells))]
            is_constant = len(figures) == 1 and _PARTS.get(_suffix(name)) != "B0"
            (constant if is_constant else rest).append(
                figures * (count if figures == [0] and not is_constant else 1)
            )
    return KronLoss(
        b, *_linear_terms(sheet, rest, constant or [[0.0]] * (len(rows) <= count), count)
    )


def _suffix(name: str) -> str:
    return name.lower().rpartition("b")[2].strip("_")


def _script_base(script: Script, share: float) -> float | None:
    """A script may state a base for other ends, or have divided by it. B's size shows which."""
    name = script.named("basemva", "sbase", "mvabase", "base", "sb")
    if name is None or share < _PLAUSIBLE_SHARE:
        return None
    base = script.take(name).cells
    if share < 2 * _PLAUSIBLE_SHARE or base.size != 1 or not 0 < float(base[0, 0]) < 1e9:
        raise InputError(
            f"{script.path}: B may be per-unit or in 1/MW. Add system.loss_base=100, or your base, "
            "or system.loss_base=1 to take it as it stands."
        )
    return float(base[0, 0])


def _blocks(sheet: Sheet, units: tuple[Unit, ...]) -> tuple[dict[str, Block], str]:
    """The rows of figures under each label, and all the other text."""
    blocks: dict[str, Block] = {"B": [], "B0": [], "B00": []}
    part, prose, names = "B", [], {unit.name for unit in units}
    for row in sheet.rows:
        filled = [k for k, cell in enumerate(row.cells) if cell and cell != "="]
        words = [k for k in filled if not is_number(row[k])]
        first = plain(row[filled[0]]) if filled else ""
        labelled = _LABEL.match(first.lstrip("#% "))
        if labelled:
            part = _PARTS.get(labelled[1], "B")
        elif "base" in first:
            part = "base"
        inline = re.fullmatch(r"b_?(?:00|oo)\s*[=:]\s*(\S+)", plain(",".join(row.cells)))
        if inline and is_number(inline[1]):
            blocks["B00"].append([sheet.number(Row(row.line, [inline[1]]), 0)])
            sheet.use(row)
            continue
        if row.is_comment or row.is_total or 2 * len(words) > len(filled) or part == "base":
            prose.append(" ".join(row.cells))
            if _BASE.search(plain(prose[-1])) or part == "base" or (not row.numbers and labelled):
                sheet.use(row)
            elif labelled and not row.is_comment:
                raise sheet.error("give each label's figures in cells of their own.", row)
            part = "B" if part == "base" and row.numbers else part
            continue
        if (
            filled
            and words[:1] == filled[:1]
            and (labelled or row[words[0]] in names or first[0].isalpha())
        ):
            sheet.use(row, filled[0])
            prose.append(row[filled.pop(0)])
        if filled:
            blocks[part].append(
                [
                    sheet.number(row, k)
                    for k in range(filled[0], filled[-1] + 1)
                    if row[k] not in ("", "=")
                ]
            )
    return blocks, plain(" ".join(prose))


def _stated_base(sheet: Sheet, prose: str) -> float | None:
    if _SCALE.search(prose):
        raise sheet.error("its text gives a scale factor. Write the coefficients out in full.")
    stated = _BASE.search(prose)
    if stated and (_PER_UNIT.search(prose) or "1/mw" not in prose):
        return float((stated[1] or stated[2]).replace(",", ".")) or None
    if _PER_UNIT.search(prose):
        raise sheet.error("it is per-unit but states no base. Add system.loss_base=100, or yours.")
    return None


def _matrix(sheet: Sheet, rows: Block, count: int) -> tuple[Floats, Block]:
    """B, and the unlabelled rows after it."""
    numbering = list(range(1, count + 1))
    if len(rows) > 1 and rows[0] in ([count], [count, count], numbering, [0, *numbering]):
        rows = rows[1:]
    if len(rows) > count and rows[0] == list(range(count)):  # as pandas numbers them
        rows = rows[1:]
    labels = [row[0] for row in rows[:count]]
    if labels in (numbering, list(range(count))) and all(len(row) > 1 for row in rows[:count]):
        rows = [row[1:] for row in rows[:count]] + rows[count:]
    lengths = [len(row) for row in rows[:count]]
    if lengths == [count] * count:
        return np.array(rows[:count]), rows[count:]
    if lengths in (numbering, numbering[::-1]):
        b = np.zeros((count, count))
        triangle = np.tril_indices(count) if lengths == numbering else np.triu_indices(count)
        b[triangle] = b.T[triangle] = np.concatenate(rows[:count])
        return b, rows[count:]
    if lengths == [1] * count:
        return np.diag([row[0] for row in rows[:count]]), rows[count:]
    if len(rows) == 1 and lengths == [count]:
        return np.diag(rows[0]), []
    sheet.blame_broken_row(count)
    found = f"{len(rows)} rows of {', '.join(map(str, sorted({len(row) for row in rows})))} figures"
    raise sheet.error(
        f"for {count} units, B needs {count} rows of {count} figures, or its diagonal alone; "
        f"found {found}. After a diagonal, label the rows B0 and B00."
    )


def _linear_terms(sheet: Sheet, rows: Block, constant: Block, count: int) -> tuple[Floats, float]:
    figures = [value for row in rows for value in row]
    b00 = [value for row in constant for value in row]
    if not b00 and len(figures) in (1, count + 1) and len(figures) != count:
        b00 = [figures.pop()]
    if len(figures) not in (0, count) or len(b00) > 1:
        raise sheet.error(
            f"after B there may be {count} figures for B0 and one for B00; "
            f"found {len(figures) + len(b00)}."
        )
    return np.array(figures or [0.0] * count), sum(b00)
