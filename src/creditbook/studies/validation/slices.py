"""The part of a validation's report that repeats its measures by period, or by group."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import pandas as pd

from creditbook import display as show
from creditbook.display.exhibit import Exhibit
from creditbook.scoring.validation.calibration import rate_interval
from creditbook.scoring.validation.performance import Performance
from creditbook.studies.report import Parts, Section
from creditbook.studies.report_parts import table
from creditbook.studies.validation import lights
from creditbook.studies.validation.study import Validation
from creditbook.studies.validation.verdict import slice_lights, with_causes

MOST_TICKS = 6


def by_slice(found: Validation, by: str) -> Section:
    slices, lit = found.slices[by], slice_lights(found, by)
    seen = {name: part.found for name, part in slices.items() if part.found}
    levels = pd.DataFrame(
        {
            name: {
                "light": with_causes(part, lit[name]),
                "predicted": seen[name].predicted if name in seen else part.predicted,
                "observed": seen[name].observed if name in seen else None,
                "adjusted_p": min(len(slices) * seen[name].p_value, 1) if name in seen else None,
                "rows": part.rows,
                "judged": seen[name].rows if name in seen else 0,
            }
            for name, part in slices.items()
        }
    ).T.dropna(axis=1, how="all")
    if not seen or levels["judged"].equals(levels["rows"]):
        del levels["judged"]
    parts: Parts = [
        table(levels, by.title(), f"Each {by}'s light. A p-value is that of its level."),
        str(lights.PERIODS if by == "period" else lights.GROUPS),
    ]
    dated = {name: each for name, each in seen.items() if name != "(no date)"}
    if by == "period" and len(dated) > 1:
        parts.append(_over_time(dated, found.kind == "lgd"))
    ranked = {
        name: {lights.NAMES[m]: str(each.measures[m]) for m in found.ranking}
        for name, each in seen.items()
        if found.ranking[0] in each.measures
    }
    if ranked:
        caption = f"Ranking in each {by} that allows it, with 95% intervals."
        parts.append(show.table(pd.DataFrame(ranked).T.rename_axis(by.title()), caption))
    if found.then:
        drifts = {
            name: {
                key: each.stability.index
                for key, each in {"The score": part.score, **part.variables}.items()
                if each
            }
            for name, part in slices.items()
        }
        caption = f"The PSI of each {by}, against all of development."
        parts.append(show.table(pd.DataFrame(drifts).T.rename_axis(by.title()), caption, "{:.3f}"))
    graded = {name: part.grades for name, part in slices.items() if part.grades is not None}
    if graded:
        tests = pd.concat(graded)[["default_prob", "default_rate", "p_value", "rows"]]
        caption = (
            f"Each grade's back-test in each {by}. Among so many, some p-values are small by "
            "chance, so these give no light."
        )
        parts.append(table(tests, [by.title(), "Grade"], caption, folded=True))
    return Section(f"By {by}", parts)


def _over_time(seen: Mapping[str, Performance], of_lgd: bool) -> Exhibit:
    observed, predicted, low, high = pd.DataFrame(
        [(each.observed, each.predicted, *_interval(each, of_lgd)) for each in seen.values()]
    ).T.to_numpy()
    ax, places = plt.subplots(figsize=(6.4, 3.2))[1], range(len(seen))
    bars = [(observed - low).clip(0), (high - observed).clip(0)]
    ax.errorbar(places, observed, bars, fmt="o", ms=4, lw=1, label="Observed")
    ax.plot(places, predicted, "s-", ms=3, color=show.ORANGE, label="Predicted")
    step = -(-len(seen) // MOST_TICKS)
    ax.set_xticks(places[::step], list(seen)[::step])
    ax.set(ylabel="Mean LGD" if of_lgd else "Default rate", ylim=min(0, low.min()))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return show.figure(
        show.percent_axis(ax, digits=None),
        "Each period's outcome, with a 95% interval, against its prediction.",
        alt="Observed values with intervals, period by period, and a line of predicted ones.",
    )


def _interval(found: Performance, of_lgd: bool) -> tuple[float, float]:
    if not of_lgd:
        low, high = rate_interval(found.defaults, found.rows)
        return float(low), float(high)
    margin = bias.high - bias.value if (bias := found.measures.get("bias")) else 0
    return found.observed - margin, found.observed + margin
