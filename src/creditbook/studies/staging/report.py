"""The words, tables and figures of the staging study's report."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import pandas as pd

from creditbook import display as show
from creditbook.checks import warn
from creditbook.scoring.logit.fit import CONSTANT, LogitFit
from creditbook.scoring.logit.grouped import Bootstrap
from creditbook.scoring.scorecards.points import Scorecard
from creditbook.scoring.selection.funnel import STEPS, Funnel, Limits
from creditbook.scoring.validation.discrimination import roc_curve
from creditbook.studies import report_sample
from creditbook.studies.doubts import warn_of_fit
from creditbook.studies.report import Report, Section
from creditbook.studies.report_parts import COUNT, SHARE, coefficients, shortened, table, thinned
from creditbook.studies.staging.model import StagingModel
from creditbook.studies.staging.report_bins import binning
from creditbook.studies.staging.study import Staging


def write_up(found: Staging) -> Report:
    """The report. It also issues the warnings that the numbers call for."""
    _warn(found)
    model, sample, caught = found.model, found.sample, found.matrix.hit_rate
    area = found.auc_train if found.test_area is None else found.test_area.auc
    share = found.stages.loc[2, "share"]
    return Report(
        f"Staging scorecard for {found.inputs.target}",
        f"Scores below {model.cutoff} out of 1000 put {share:.1%} of the contracts in stage 2. On "
        f"the {sample} rows that stage holds {caught:.0%} of the defaults, and the scorecard's AUC "
        f"is {area:.3f}.",
        {
            f"{sample.title()} AUC": f"{area:.3f}",
            "Variables": str(len(model.inputs)),
            "Cut-off": str(model.cutoff),
            "In stage 2": f"{share:.1%}",
            "Defaults caught": f"{caught:.0%}",
        },
        [
            report_sample.sample(found.inputs),
            screening(found.funnel),
            binning(found.evidence, found.by_hand),
            scorecard(model.scorecard, found.evidence),
            estimates(found.fit, found.refits),
            cutoff(model, found.curve),
            validation(found),
            stages(found.stages, found.groups, sample),
        ],
    )


def _warn(found: Staging) -> None:
    areas = found.auc_train, found.test_area
    warn_of_fit(found.fit, found.levels, found.gaps, *areas, found.inputs.test_from is not None)
    if flat := [each.variable for each in found.model.scorecard.bins if len(each) == 1]:
        warn(
            f"No split of {', '.join(flat)} tells default rates apart on the training rows, so no "
            f"points are given for {'it' if len(flat) == 1 else 'them'}."
        )
    if found.remarks:
        more = len(found.remarks) - 3
        warn(
            " ".join(found.remarks[:3])
            + f" {more} more bins hold only one outcome, or repeat another variable's." * (more > 0)
        )


def screening(funnel: Funnel | None) -> Section:
    title = "Choosing the variables"
    if funnel is None:
        return Section(
            title, ["The variables were named, by `variables` or `bins`, so none was screened out."]
        )
    limits, steps = Limits(), funnel.steps()
    steps = steps[(steps.index != "unusable") | (steps["removed"] > 0)]
    text = (
        f"On the training rows, a usable column leaves if it is over {limits.max_missing:.0%} "
        "missing, or is a number that ranks defaults like the rest, unless its being missing says "
        f"something. Of two numbers whose rank correlation is over {limits.spearman}, or two "
        f"binned variables whose Cramér's V is over {limits.redundant}, the one closer to default "
        f"stays. A variable then needs a V of {limits.weak:.0%} with default, and a p-value under "
        f"{limits.model:.0%} beside the others."
    )
    return Section(title, [text, table(steps.rename(STEPS), "Step", "The funnel.")])


def scorecard(card: Scorecard, evidence: Mapping[str, pd.DataFrame]) -> Section:
    bins = pd.concat(evidence)[["rows", "default_rate", "upper_bound"]]
    shares = card.shares.iloc[::-1]
    _, ax = plt.subplots(figsize=(6.4, 0.9 + 0.3 * len(shares)))
    names = [shortened(name, 36) for name in shares.index]
    ax.bar_label(ax.barh(range(len(shares)), shares, tick_label=names), fmt="{:.0%}", padding=3)
    ax.set(xlabel="Share of the 1000 points", xlim=(0, 1.15 * shares.max()))
    return Section(
        "The scorecard",
        [
            "A contract's score is the sum of the points of its bins, from 0 for the riskiest to "
            "1000 for the safest. A value on an edge is in the lower bin. A category or a missing "
            "value with no bin gets its variable's 0 points, and is counted in a note. In "
            "bins that the study finds, blanks that are too few to be proved safe share the bin of "
            "some known values.",
            table(
                bins.assign(points=card.table()["points"].to_numpy()),
                ["Variable", "Bin"],
                "The points, with each bin's record on the training rows.",
            ),
            show.figure(
                show.percent_axis(ax, "x"),
                f"{shares.idxmax()} holds the largest share of the scale, {shares.max():.0%}.",
                alt="One bar for each variable's share of the points.",
            ),
        ],
    )


def estimates(fit: LogitFit, refits: Bootstrap | None) -> Section:
    terms = coefficients(fit)
    check = "The rows fall in too many distinct cells for a quick bootstrap, so none was run."
    if refits is not None and len(refits.somers_d) > 1:
        terms.insert(2, "bootstrap_spread", refits.summary()["std"].rename({CONSTANT: "Constant"}))
        check = (
            f"Over {len(refits.somers_d)} bootstrap refits on the same bins, Somers' D averages "
            f"{refits.somers_d.mean():.3f}, with a standard deviation of "
            f"{refits.somers_d.std():.3f}."
        )
    return Section(
        "The logit behind the points",
        [
            "Each odds ratio compares a bin with the safest bin of its variable, the others held "
            f"equal. {check} The bins were chosen on these rows, so the intervals are too narrow "
            "if anything.",
            table(terms, None, "Coefficients and odds ratios.", folded=True),
        ],
    )


def cutoff(model: StagingModel, curve: pd.DataFrame) -> Section:
    strength = curve["cramers_v"]
    near = strength.index[strength >= 0.95 * strength.max()]
    _, ax = plt.subplots(figsize=(6.4, 3.2))
    ax.plot(strength)
    ax.axvline(model.cutoff, linestyle="--", color=show.ORANGE)
    ax.set(xlabel="Cut-off (points)", ylabel="Cramér's V of stage and default", ylim=0)
    return Section(
        "The cut-off",
        [
            f"On the training rows, stage and default are most closely linked when scores below "
            f"{model.cutoff} go to stage 2. That score stands for a PD of "
            f"{model.scorecard.default_prob_at(model.cutoff):.2%}. The cut-offs that come within "
            f"a twentieth of the peak lie from {near.min()} to {near.max()}.",
            show.figure(
                ax,
                f"Cramér's V peaks at {strength.max():.2f}.",
                alt="Cramér's V against the cut-off, with its peak marked.",
            ),
            "This rule cuts on the level of risk, not its rise. IFRS 9 asks whether risk has risen "
            "significantly since origination, and presumes so beyond 30 days past due. Apply "
            "those tests too before these stages go into accounts.",
        ],
    )


def validation(found: Staging) -> Section:
    defaulted, scores = found.inputs.defaulted[found.judged], found.scores[found.judged]
    matrix, sample, area = found.matrix, found.sample, found.area
    interval = f" (95% interval {area.low:.3f} to {area.high:.3f})"
    ax = show.roc_plot(
        {"The score": thinned(roc_curve(defaulted, -scores["points"]))},
        {"The cut-off": (matrix.false_alarm_rate, matrix.hit_rate)},
        xlabel="Sound contracts in stage 2",
        ylabel="Defaults in stage 2",
    )
    rates = {
        "Defaults that are in stage 2 (recall)": matrix.hit_rate,
        "Stage 2 contracts that default (precision)": matrix.precision,
        "Sound contracts that are in stage 1 (specificity)": matrix.specificity,
        "Stage 1 contracts that stay sound": matrix.negative_predictive_value,
    }
    return Section(
        "Validation",
        [
            f"On the {len(scores):,} {sample} rows the AUC is {area.auc:.3f}{interval}, and "
            f"Somers' D is {2 * area.auc - 1:.3f}. The scorecard expects "
            f"{scores['default_prob'].sum():,.0f} defaults there, and "
            f"{defaulted.sum():,} happened.",
            show.figure(
                ax,
                f"The ROC curve on the {sample} rows.",
                alt="The ROC curve against the diagonal, with the cut-off marked on it.",
            ),
            show.table(matrix.to_frame("Stage 1", "Stage 2"), "The confusion matrix.", COUNT),
            show.table(pd.Series(rates, name="Rate"), "What the cut-off gets right.", SHARE),
        ],
    )


def stages(by_stage: pd.DataFrame, by_group: pd.DataFrame | None, sample: str) -> Section:
    parts = [table(by_stage, "Stage", "Every row used, by stage.")]
    if by_group is not None:
        caption = f"By group. The defaults caught and the AUC are those of the {sample} rows."
        parts.append(table(by_group, "Group", caption))
    return Section("The stages", parts)
