"""The words, tables and figures of a validation's report, as far as the whole file goes."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from creditbook import display as show
from creditbook.display.exhibit import Exhibit
from creditbook.scoring.drift import Drift
from creditbook.scoring.validation.performance import Performance
from creditbook.studies.report import Parts, Report, Section, lit_list
from creditbook.studies.report_parts import RATE, lgd_groups, table, thinned
from creditbook.studies.validation import lights
from creditbook.studies.validation.lights import AMBER, GREEN, NAMES, RED, UNTESTED
from creditbook.studies.validation.slices import by_slice
from creditbook.studies.validation.study import Validation
from creditbook.studies.validation.verdict import Check, overall

SCORES = {"rating": "grade", "staging": "points", "lgd": "predicted LGD"}


def write_up(found: Validation, made: Sequence[Check], scope: Sequence[str]) -> Report:
    """`scope` is some sentences on the model and the rows."""
    whole, seen = found.whole, found.whole.found
    verdict = overall(whole, (each.light for each in made))
    figures = {"Verdict": verdict.capitalize()}
    if seen:
        ranked = {name: seen.measures[name] for name in found.ranking if name in seen.measures}
        figures |= {_title(NAMES[name]): f"{each.value:.3f}" for name, each in ranked.items()}
    figures["Predicted"] = RATE.format(seen.predicted if seen else whole.predicted)
    figures |= {"Observed": RATE.format(seen.observed)} if seen else {}
    figures |= {"PSI of the score": f"{whole.score.stability.index:.3f}"} if whole.score else {}
    tests = [f"{each.test}. {each.finding}" for each in made]
    sections = [Section("What was tested", list(scope))]
    if seen:
        sections += [ranking(found, seen), level(found, seen)]
    if whole.grades is not None:
        sections.append(grades(found, whole.grades))
    if whole.score:
        sections.append(drift(found, whole.score))
    return Report(
        f"Validation of {'an LGD' if found.kind == 'lgd' else 'a ' + found.kind} model",
        _headline(found, verdict, made),
        figures,
        [*sections, *(by_slice(found, by) for by in found.slices)],
        opening=[Section("The tests", [lit_list(tests, [each.light for each in made])])],
    )


def _headline(found: Validation, verdict: str, made: Sequence[Check]) -> str:
    named = {
        light: [each.test for each in made if each.light == light]
        for light in (RED, AMBER, GREEN, UNTESTED)
    }
    if verdict == UNTESTED:
        drift = "Nothing has drifted." if named[GREEN] else "Nor can drift be measured."
        return f"No verdict: no row has an outcome to test the model on. {drift}"
    counts = [
        f"{len(tests)} {light}" + f" ({'; '.join(map(_untitle, tests))})" * (light != GREEN)
        for light in (RED, AMBER, GREEN)
        if (tests := named[light])
    ]
    return (
        f"Verdict: {verdict}{'' if found.whole.found else ', on drift alone'}. The tests give "
        f"{', '.join(counts)}."
        + f" {len(named[UNTESTED])} could not be made." * bool(named[UNTESTED])
        + _faults(found, made)
    )


def _faults(found: Validation, made: Sequence[Check]) -> str:
    """In which direction the model is off, by the tests that are not green."""
    whole, what = found.whole, "LGD" if found.kind == "lgd" else "PD"
    alarms = {each.test: each.finding for each in made if each.light in (RED, AMBER)}
    told = [
        text
        for test, text in alarms.items()
        if test in ("Bias", "Predicted against observed", "Each grade's back-test")
    ]
    told += [f"{test}: {text}" for test, text in alarms.items() if test.startswith("By ")]
    if any("against chance" in test or "against development" in test for test in alarms):
        told.append("The model ranks less well than it should.")
    if found.benchmark and any("PSI" in test for test in alarms):
        then = found.benchmark.predicted
        way = "risen" if whole.predicted > then else "fallen"
        told.append(f"The mean {what} has {way} from {then:.2%} to {whole.predicted:.2%}.")
    return "".join(f" {sentence}" for sentence in told)


def _untitle(words: str) -> str:
    return words if words[1].isupper() else words[0].lower() + words[1:]


def _samples(found: Validation, seen: Performance) -> dict[str, Performance]:
    then = found.then.samples if found.then else {}
    return {"These rows": seen} | {
        f"Development, {name}": then[name] for name in reversed(list(then))
    }


def ranking(found: Validation, seen: Performance) -> Section:
    measure = found.ranking[0]
    if measure not in seen.measures:
        return Section("Ranking", ["These rows do not allow it to be measured."])
    lines = {
        name: {_title(NAMES[m]): str(each.measures.get(m, "–")) for m in found.ranking}
        for name, each in _samples(found, seen).items()
    }
    parts: Parts = [
        "The rank correlation is Spearman's, between the predicted and the realised LGD."
        if found.kind == "lgd"
        else "The AUC is the chance that a default had a higher PD than a sound row, with DeLong's "
        "interval. KS is the widest gap between the shares of the two that a cut-off flags. The "
        "best of many cut-offs flatters a sample, so its interval reaches further down than up.",
        show.table(pd.DataFrame(lines).T, "Ranking, with 95% intervals."),
        f"Against chance. {lights.power_rule(measure)}",
    ]
    if then := found.then:
        against = "training rows, which flatter the model, so some fall is to be expected"
        if then.benchmark == "test":
            how = f"from {then.test_from}" if then.test_from else "at random"
            against = f"test rows, which were held out {how}"
        parts.append(f"Against development's {against}. {lights.fall_rule(*found.ranking)}")
    if found.roc is not None:
        parts.append(
            show.figure(
                show.roc_plot({"These rows": thinned(found.roc)}, xlabel="Sound rows flagged"),
                f"The ROC curve. The area under it is {seen.measures['auc'].value:.3f}.",
                alt="The ROC curve against the diagonal of a coin toss.",
            )
        )
    return Section("Ranking", parts)


def level(found: Validation, seen: Performance) -> Section:
    lines = {
        name: {key: getattr(each, key) for key in ("predicted", "observed", "rows")}
        for name, each in _samples(found, seen).items()
    }
    means = table(pd.DataFrame(lines).T, None, "The mean prediction and the mean outcome.")
    if found.calibration is None:
        text = (
            f"The PDs add up to {seen.rows * seen.predicted:,.1f} defaults, and {seen.defaults:,} "
            "happened. The binomial test takes defaults as independent. In a year that is bad, or "
            "good, for all borrowers it can therefore fail PDs that are right over the cycle."
        )
        return Section("Predicted against observed", [text, means, str(lights.PD_LEVEL)])
    parts: Parts = [means, str(lights.LGD_LEVEL)]
    if bias := seen.measures.get("bias"):
        mean, low, high = (f"{100 * each:+z.1f}" for each in (bias.value, bias.low, bias.high))
        text = (
            f"The bias, or the mean prediction less the mean LGD, is {mean} points, with a 95% "
            f"interval of {low} to {high}."
        )
        parts.insert(0, text.replace("-", "−"))
    if len(found.calibration) > 1:
        parts.append(lgd_groups(found.calibration, "These rows"))
        parts.append(table(found.calibration, "Group", "Those groups.", folded=True))
    return Section("Bias", parts)


def grades(found: Validation, tested: pd.DataFrame) -> Section:
    scale = (
        "A scorecard has no grades, so its PDs are put on the rating study's scale, whose grades A "
        "to J end at 0.25%, 0.5% and so on, doubling. "
    ) * (found.kind == "staging")
    ax = show.calibration_plot(
        {"Grades": tested}, predicted="default_prob", root_scale=True, xlabel="Mean PD"
    )
    shown = tested.assign(adjusted_p=(len(tested) * tested["p_value"]).clip(upper=1))
    shown = shown[
        [
            "light",
            "default_prob",
            "default_rate",
            "adjusted_p",
            "p_value",
            "jeffreys_p",
            "rows",
            "defaults",
        ]
    ]
    parts: Parts = [
        f"{scale}A grade's p-value is the chance of so many defaults or more, if the mean PD of "
        "its rows is right. Jeffreys's test is a less timid one, and gives no light. A grade with "
        "few rows can pass with a PD that is far out.",
        table(shown, "Grade", f"The grades that hold rows ({len(shown)}), at their mean PD."),
        str(lights.GRADES),
        show.figure(
            ax,
            "Each grade, with a 95% interval. One above the diagonal did worse than predicted.",
            alt="Each grade's default rate against its mean PD, and the diagonal.",
        ),
    ]
    if found.stages is not None:
        stages = found.stages[["default_prob", "default_rate", "rows", "defaults"]]
        parts.append(table(stages, "Stage", "The same rows, by stage."))
    return Section("Each grade's back-test", parts)


def drift(found: Validation, score: Drift) -> Section:
    ranked = sorted(found.whole.variables.items(), key=lambda each: -each[1].stability.index)
    drifts = {f"The score ({SCORES[found.kind]})": score, **dict(ranked)}
    lit = {name: lights.psi_light(each.stability) for name, each in drifts.items()}
    lines = {
        name: {
            "light": lit[name],
            "psi": each.stability.index,
            "by_chance": each.stability.by_chance,
        }
        for name, each in drifts.items()
    }
    cuts = "the scorecard's own edges" if found.kind == "staging" else "development's deciles"
    parts: Parts = [
        "The population stability index (PSI) sums (b − a) ln(b / a) over bins that hold a share a "
        f"of the {sum(score.profile.counts):,} development rows, and b of these "
        f"{found.whole.rows:,}. A variable's numbers are cut at {cuts}, and each category is a "
        "bin. A PSI shows that values have moved, and not whether the model reads them rightly.",
        table(
            pd.DataFrame(lines).T, None, "Each PSI, and its mean by chance alone at these sizes."
        ),
        str(lights.PSI),
        _shares(score.bins, SCORES[found.kind]),
    ]
    for name, each in drifts.items():
        bins = each.bins[["first_share", "second_share", "psi"]]
        then, now, _ = bins.loc[moved := bins["psi"].idxmax()]
        caption = f"{name}: the bin that adds most is {moved}, from {then:.1%} to {now:.1%}."
        caption = caption if bins["psi"].any() else f"{name}: no bin has moved."
        parts.append(table(bins, "Bin", caption, folded=lit[name] == GREEN))
    return Section("Drift", parts)


def _shares(bins: pd.DataFrame, name: str) -> Exhibit:
    ax, places = plt.subplots(figsize=(5.6, 1.2 + 0.28 * len(bins)))[1], np.arange(len(bins))
    ax.barh(places - 0.2, bins["first_share"], 0.4, color=show.GREY, label="Development")
    ax.barh(places + 0.2, bins["second_share"], 0.4, label="These rows")
    ax.set_yticks(places, list(bins.index))
    ax.set(xlabel="Share of the rows", ylabel=_title(name), ylim=(len(bins) - 0.4, -0.6))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    caption = f"The score, then and now. Its PSI is {bins['psi'].sum():.3f}."
    return show.figure(
        show.percent_axis(ax, "x"), caption, alt="Two bars for each bin of the score."
    )


def _title(words: str) -> str:
    return words[0].upper() + words[1:]
