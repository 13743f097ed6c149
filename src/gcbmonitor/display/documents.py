"""Lay out a result and an examination as the documents that `--json` prints."""

import json
from dataclasses import asdict
from typing import Any

from ..analysis.examination import Swap, Swaps
from ..analysis.record import Record
from ..data.given import NOTICE
from ..data.release import Release
from ..maths.any_series import SeriesWatch
from ..maths.procedure import LevelTest, Step
from . import series_words
from .cautions import by_release

SCHEMA = 1


def as_json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def of_result(result: Record) -> dict[str, Any]:
    design, shortfall = result.design, result.shortfall
    return {
        **({"notice": NOTICE} if result.own_releases else {}),
        "schema": SCHEMA,
        "release": result.release,
        "baseline_end": design.baseline_end,
        "horizon": design.horizon,
        "model": design.model,
        "method": design.method,
        "p_value": result.p_value,
        "next_year": result.next_year,
        "untested_years": result.untested_years,
        "shortfall": shortfall.to_dict() if shortfall else None,
        "steps": [_step_record(step) for step in result.steps],
        "tests": [_test_record(test) for test in result.tests],
        "second_watch": result.second_watch.to_dict() if result.second_watch else None,
        "warnings": [asdict(warning) for warning in by_release(result)],
        "checks": [asdict(check) for check in result.checks],
        "sources": [_source_record(release) for release in result.watched_releases.values()],
    }


def of_series(watch: SeriesWatch) -> dict[str, Any]:
    document = {
        "schema": SCHEMA,
        "verdict": series_words.verdict(watch),
        **{name: getattr(watch.design, name) for name in ("method", "model", "horizon")},
        "direction": watch.direction,
        "baseline_start": watch.first_year,
        "baseline_end": watch.design.baseline_end,
        "last_year": watch.last_year,
        "p_value": watch.p_value,
        "first_prints": asdict(watch.first_prints) if watch.first_prints else None,
        "steps": [_step_record(step, "value") for step in watch.steps],
        "tests": [asdict(test) | {"rejected": test.rejected} for test in watch.tests],
        "warnings": [asdict(warning) for warning in series_words.warnings(watch)],
        "checks": [asdict(check) for check in watch.checks],
    }
    return dict(json.loads(json.dumps(document, default=str)))  # periods and dates become text


def of_examination(examined: Swaps) -> dict[str, Any]:
    return {
        **({"notice": NOTICE} if examined.of_record.own_releases else {}),
        "schema": SCHEMA,
        "release": examined.release,
        "examined_release": examined.examined_release,
        "method": examined.of_record.design.method,
        "year": examined.of_record.steps[-1].year,
        "published_statistic": examined.of_record.steps[-1].statistic,
        "families": [swap_record(swap) for swap in examined.families],
        "estimates": [swap_record(swap) for swap in examined.swaps],
        "unaligned": list(examined.unaligned),
        "left_out": list(examined.left_out),
        "without_estimates": examined.without_estimates,
    }


def swap_record(swap: Swap) -> dict[str, Any]:
    return {
        "flux": swap.flux,
        "family": swap.family,
        **({"name": swap.name} if swap.name else {}),
        "baseline_years": swap.baseline_years,
        "statistic": swap.statistic,
        "p_value": swap.outcome.p_value,
        "tests": [
            {"alpha": alpha, "rejected": year is not None, "first_crossing": year}
            for alpha, year in swap.outcome.crossings.items()
        ],
    }


def _step_record(step: Step, value: str = "imbalance") -> dict[str, Any]:
    return {
        "year": step.year,
        "release": step.release,
        value: step.value,
        "phi": step.phi,
        "sigma": step.sigma,
        "ar": list(step.model.ar),
        "ma": list(step.model.ma),
        "innovation": step.innovation,
        "statistic": step.statistic,
    }


def _test_record(test: LevelTest) -> dict[str, Any]:
    return {
        "alpha": test.alpha,
        "constant": test.constant,
        "rejected": test.rejected,
        "first_crossing": test.first_crossing,
        "boundary": list(test.boundary),
        "next_threshold": test.next_threshold,
    }


def _source_record(release: Release) -> dict[str, Any]:
    return {
        "release": release.year,
        "origin": release.origin,
        "version": release.provenance.version,
        "source_file": release.provenance.source_file,
        "source_sha256": release.provenance.source_sha256,
    }
