"""Choose among columns that name the same quantity: the published imbalance shows which add up."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ...design import FIRST_YEAR
from ...errors import MonitorError
from .labels import GROSS, NET, PLAIN
from .numbers import half_units
from .table import MAIN_FLUXES, Table

_MOST_CHOICES = 20_000
# Columns this close are one series, rounded twice or given in two units.
_SAME = 0.0051
_MOST_CARBONATION = 0.3


def without_twins(table: Table, notes: list[str]) -> Table:
    groups = {name: list(found) for name, found in table.matches.items()}
    if PLAIN in groups and GROSS in groups:
        groups[GROSS] = sorted(groups.pop(PLAIN) + groups[GROSS])
    years = groups.pop("year")
    if all(len(found) == 1 for found in [years, *groups.values()]) and NET not in groups:
        return table

    rows = [numbers for row, numbers in table.numbers.items() if table.years[row][0] >= FIRST_YEAR]
    if not rows:
        return table  # refused later, for its years
    values, rounding = {}, {}
    for column in table.units:
        figures = [row[column] for row in rows]
        values[column] = np.array(figures, dtype=float) / table.per_gtc(column)
        coarsest = max(half_units([each for each in figures if each is not None]), default=0.0)
        rounding[column] = min(coarsest / table.per_gtc(column), 0.05)

    def is_gross_and_net(gross: int, net: int) -> bool:
        gap, slack = values[gross] - values[net], rounding[gross] + rounding[net] + _SAME
        if "carbonation" not in groups:
            return bool(np.mean((gap >= -slack) & (gap <= _MOST_CARBONATION + slack)) > 0.9)
        misses = (np.abs(gap - values[c]) - rounding[c] for c in groups["carbonation"])
        return any(np.mean(miss <= slack) > 0.9 for miss in misses)

    other = GROSS if GROSS in groups else PLAIN
    pairs = list(product(groups.get(other, []), groups.get(NET, [])))
    if pairs and not any(is_gross_and_net(*pair) for pair in pairs):
        groups[NET] += groups.pop(other)  # rival estimates, and not one series in two forms
    twins = [found for found in groups.values() if len(found) > 1]
    if any(len({row[column] for column in years}) > 1 for row in table.years):
        raise _refusal(table, [years, *twins], "keep one of each")
    if not twins:
        return table

    def differ(columns: set[int]) -> bool:
        stack = np.nan_to_num([values[column] for column in columns], nan=1e9)
        return bool(np.any(np.ptp(stack, axis=0) > _SAME))

    def misfits(choice: dict[str, int]) -> int:
        """The years that do not add up, with the fossil column taken as net or as gross."""
        fossil = next(choice[kind] for kind in (GROSS, PLAIN, NET) if kind in choice)
        gap = values[fossil] + values[choice["land_use"]] - values[choice["imbalance"]]
        gap = gap - sum(values[choice[sink]] for sink in MAIN_FLUXES[1:])
        carbonation = [values[choice["carbonation"]]] if "carbonation" in choice else []
        carbonation += [values[fossil] - values[choice[NET]]] if NET in choice else []
        slack = sum(rounding[column] for column in choice.values()) + 2e-6
        return min(int(np.sum(~(np.abs(gap - each) <= slack))) for each in [*carbonation, 0])

    if math.prod(map(len, twins)) > _MOST_CHOICES:
        raise _refusal(table, twins, "there are too many to try, so keep one of each")
    choices = [dict(zip(groups, each, strict=True)) for each in product(*groups.values())]
    why = "with no imbalance column to show which add up, keep one of each"
    if "imbalance" in groups:
        scores = [misfits(choice) for choice in choices]
        least = min(scores)
        why = "no choice of them adds up to the imbalance"
        if least < len(rows) / 2:
            # A second imbalance that adds up too, even with a flaw, belongs to a second budget.
            own = choices[scores.index(least)]["imbalance"]
            choices = [
                choice
                for choice, score in zip(choices, scores, strict=True)
                if score == least or (choice["imbalance"] != own and score < len(rows) / 2)
            ]
            why = "the imbalance does not decide between them, so keep one of each"
    if doubts := [groups[name] for name in groups if differ({each[name] for each in choices})]:
        raise _refusal(table, doubts, why)

    chosen = min(choices, key=lambda choice: sum(rounding[column] for column in choice.values()))
    others = [table.column_name(c) for found in twins for c in found if c not in chosen.values()]
    notes.append(f"Not read, as other estimates or copies of a flux: {', '.join(others)}.")
    kinds = {column: name for name, found in table.matches.items() for column in found}
    return replace(table, matches={"year": years} | {kinds[c]: [c] for c in chosen.values()})


def _refusal(table: Table, groups: list[list[int]], advice: str) -> MonitorError:
    named = "; so could ".join(
        " and ".join(map(table.column_name, found)) + " could be the same quantity" * (index == 0)
        for index, found in enumerate(groups)
    )
    return MonitorError(f"{table.place(table.header)}: {named}; {advice}")
