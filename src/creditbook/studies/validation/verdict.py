"""The tests that a validation makes, each with its light, and its part of `results.json`."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from creditbook.checks import some_names
from creditbook.display import p_value
from creditbook.scoring.drift import Drift
from creditbook.scoring.validation.performance import Performance
from creditbook.studies.validation import lights
from creditbook.studies.validation.lights import GREEN, NAMES, UNTESTED, Rule
from creditbook.studies.validation.study import Slice, Validation

NO_OUTCOME = "No row has an outcome."
NO_DEVELOPMENT = "The model's file has no development figures."


@dataclass(frozen=True)
class Check:
    test: str
    light: str
    finding: str
    rule: Rule


def checks(found: Validation) -> list[Check]:
    """Every test, in the order of the report. One that could not be made says why."""
    made = [_power(found), *(_fall(found, each) for each in found.ranking), _level(found)]
    made += [] if found.kind == "lgd" else [_grades(found.whole)]
    made += [_score(found.whole.score), _variables(found)]
    return made + [_slices(found, by) for by in found.slices]


def slice_lights(found: Validation, by: str) -> dict[str, dict[str, str]]:
    """The light of each test that each period, or each group, gets."""
    parts, measure = found.slices[by], found.ranking[0]
    then = found.benchmark and found.benchmark.measures.get(measure)
    lit: dict[str, dict[str, str]] = {name: {} for name in parts}
    for name, part in parts.items():
        if part.found:
            lit[name]["level"] = lights.level_light(part.found, found.kind == "lgd", len(parts))
            if by == "period" and then and (now := part.found.measures.get(measure)):
                lit[name]["ranking"] = lights.fall_light(measure, then, now, len(parts))
        if by == "period" and part.score:
            lit[name]["PSI"] = lights.psi_light(part.score.stability, len(parts))
    return lit


def overall(part: Slice, lit: Iterable[str]) -> str:
    """The worst light. Drift alone can raise an alarm, and can clear no model."""
    light = lights.worst(*lit)
    return UNTESTED if light == GREEN and part.found is None else light


def direction(seen: Performance) -> str:
    return "too low" if seen.predicted < seen.observed else "too high"


def with_causes(part: Slice, lit: Mapping[str, str]) -> str:
    """A slice's light, and the tests that gave it unless it is green."""
    light = overall(part, lit.values())
    causes = ", ".join(
        f"level {direction(part.found)}" if test == "level" and part.found else test
        for test, own in lit.items()
        if own == light != GREEN
    )
    return f"{light}: {causes}" if causes else light


def values(found: Validation, made: list[Check]) -> dict[str, Any]:
    then, whole = found.then, found.whole
    moves = {name: _records(each.bins, "bin") for name, each in whole.variables.items()}
    listed: dict[str, Any] = {"periods": None, "groups": None}
    for by, parts in found.slices.items():
        lit = slice_lights(found, by)
        listed[f"{by}s"] = [
            {by: name, "rows": part.rows, "light": overall(part, lit[name].values())}
            | _slice_values(found, part)
            for name, part in parts.items()
        ]
    return {
        "model_kind": found.kind,
        "verdict": overall(whole, (each.light for each in made)),
        "tests": [
            {"test": each.test, "light": each.light, "finding": each.finding, **asdict(each.rule)}
            for each in made
        ],
        **_slice_values(found, whole),
        "score_bins": whole.score and _records(whole.score.bins, "bin"),
        "bins_by_variable": moves,
        "stages": None if found.stages is None else _records(found.stages, "stage"),
        **listed,
        "development": then and then.to_dict()["samples"],
    }


def _slice_values(found: Validation, part: Slice) -> dict[str, Any]:
    seen, of_lgd = part.found, found.kind == "lgd"
    figures: dict[str, Any] = {"rows_judged": seen.rows if seen else 0}
    for name in ["auc", "ks", *["spearman", "bias"] * of_lgd]:
        each = seen and seen.measures.get(name)
        figures |= {name: each and each.value, f"{name}_interval": each and [each.low, each.high]}
    return figures | {
        "defaults": seen.defaults if seen and not of_lgd else None,
        "observed_rate": seen and seen.observed,
        "predicted_rate": seen.predicted if seen else part.predicted,
        "p_value": seen and seen.p_value,
        "psi": part.score and part.score.stability.index,
        "psi_by_variable": {name: each.stability.index for name, each in part.variables.items()},
        "grades": [] if part.grades is None else _records(part.grades, "grade"),
    }


def _records(table: Any, key: str) -> list[dict[str, Any]]:
    return table.rename_axis(key).reset_index().to_dict("records")


def _unranked(found: Validation) -> str:
    if found.whole.found is None:
        return NO_OUTCOME
    if found.kind == "lgd":
        return "The rows are too few, or their LGDs or their predictions are all alike."
    return "The rows do not hold both outcomes."


def _power(found: Validation) -> Check:
    measure, seen = found.ranking[0], found.whole.found
    test, rule = "Ranking against chance", lights.power_rule(measure)
    if not seen or not (now := seen.measures.get(measure)):
        return Check(test, UNTESTED, _unranked(found), rule)
    return Check(test, lights.power_light(measure, now), f"The {NAMES[measure]} is {now}.", rule)


def _fall(found: Validation, measure: str) -> Check:
    name, seen = NAMES[measure], found.whole.found
    test, rule = f"{name[0].upper()}{name[1:]} against development", lights.fall_rule(measure)
    if not seen or not (now := seen.measures.get(measure)):
        return Check(test, UNTESTED, _unranked(found), rule)
    if not found.benchmark or not (then := found.benchmark.measures.get(measure)):
        return Check(test, UNTESTED, NO_DEVELOPMENT, rule)
    light, p = lights.fall_light(measure, then, now), lights.fall_p_value(then, now)
    finding = f"{now.value:.3f}, against {then.value:.3f}".replace("-", "−")
    if now.value >= then.value:
        return Check(test, light, f"{finding}: no fall.", rule)
    return Check(test, light, f"{finding} ({_p(p)}).{_too_small(light, p, 'fall')}", rule)


def _level(found: Validation) -> Check:
    seen, of_lgd = found.whole.found, found.kind == "lgd"
    test = "Bias" if of_lgd else "Predicted against observed"
    rule = lights.LGD_LEVEL if of_lgd else lights.PD_LEVEL
    if not seen:
        return Check(test, UNTESTED, NO_OUTCOME, rule)
    light = lights.level_light(seen, of_lgd)
    finding = f"{seen.predicted:.2%} predicted, {seen.observed:.2%} observed ({_p(seen.p_value)})."
    return Check(test, light, finding + _direction(seen, light, of_lgd), rule)


def _direction(seen: Performance, light: str, of_lgd: bool) -> str:
    if light == GREEN:
        return _too_small(light, seen.p_value, "gap")
    return f" The {'LGDs' if of_lgd else 'PDs'} are {direction(seen)}."


def _grades(whole: Slice) -> Check:
    test = "Each grade's back-test"
    if whole.grades is None:
        return Check(test, UNTESTED, NO_OUTCOME, lights.GRADES)
    lit = whole.grades["light"].to_dict()
    finding = _naming(lit, "The PD is too low in {}.", "No grade has too many defaults.")
    return Check(test, lights.worst(*lit.values()), finding, lights.GRADES)


def _score(drift: Drift | None) -> Check:
    test = "PSI of the score"
    if drift is None:
        return Check(test, UNTESTED, NO_DEVELOPMENT, lights.PSI)
    psi, light = drift.stability, lights.psi_light(drift.stability)
    excuse = ", which chance can give on so few rows" * (
        light == GREEN and psi.index > lights.AMBER_PSI
    )
    return Check(test, light, f"{psi.index:.3f}{excuse}.", lights.PSI)


def _variables(found: Validation) -> Check:
    test, drifts = "PSI of each variable", found.whole.variables
    if not drifts:
        why = "The model has no variable." if found.then else NO_DEVELOPMENT
        return Check(test, UNTESTED, why, lights.PSI)
    ranked = sorted(drifts.items(), key=lambda each: -each[1].stability.index)
    lit = {f"{n} at {d.stability.index:.3f}": lights.psi_light(d.stability) for n, d in ranked}
    excuse = ", which chance can give" * (ranked[0][1].stability.index > lights.AMBER_PSI)
    calm = f"The largest is {next(iter(lit))}{excuse}."
    return Check(test, lights.worst(*lit.values()), _naming(lit, "Moved: {}.", calm), lights.PSI)


def _slices(found: Validation, by: str) -> Check:
    lit, rule = slice_lights(found, by), lights.PERIODS if by == "period" else lights.GROUPS
    worst = {name: overall(found.slices[by][name], own.values()) for name, own in lit.items()}
    if (light := lights.worst(*worst.values())) == UNTESTED:
        return Check(f"By {by}", light, NO_OUTCOME, rule)
    named = [
        f"{name} ({with_causes(found.slices[by][name], lit[name])})" for name in _alarms(worst)
    ]
    finding = f"{some_names(named, 4)}." if named else f"No {by} is past a threshold."
    return Check(f"By {by}", light, finding, rule)


def _alarms(lit: Mapping[str, str]) -> list[str]:
    return [name for light in (lights.RED, lights.AMBER) for name in lit if lit[name] == light]


def _naming(lit: Mapping[str, str], alarm: str, calm: str) -> str:
    names = [f"{name} ({lit[name]})" for name in _alarms(lit)]
    return alarm.format(some_names(names)) if names else calm


def _p(value: float) -> str:
    return f"p {'= ' if value >= 0.001 else ''}{p_value(value)}"


def _too_small(light: str, p: float, what: str) -> str:
    return f" The {what} is too small to count." if light == GREEN and p < lights.AMBER_P else ""
