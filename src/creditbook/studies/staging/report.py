"""The words, tables and figures of the staging study's report."""

import matplotlib.pyplot as plt
import pandas as pd

from creditbook import display as show
from creditbook.checks import Flags, warn
from creditbook.display.exhibit import Exhibit
from creditbook.scoring.logit.cells import Cells
from creditbook.scoring.logit.fit import LogitFit
from creditbook.scoring.logit.grouped import Bootstrap
from creditbook.scoring.scorecards.points import Scorecard
from creditbook.scoring.selection.funnel import STEPS, Funnel, Limits
from creditbook.scoring.validation.classification import Confusion
from creditbook.scoring.validation.discrimination import AucInterval, roc_curve
from creditbook.studies import doubts, report_sample
from creditbook.studies.report import Report, Section
from creditbook.studies.staging.model import StagingModel
from creditbook.studies.staging.report_bins import binning
from creditbook.studies.staging.study import Staging

COUNT, RATE = "{:,.0f}", "{:.1%}"
# Each column's header and format.
COLUMNS = {
    "rows": ("Contracts", COUNT),
    "share": ("Share", RATE),
    "defaults": ("Defaults", COUNT),
    "default_rate": ("Default rate", "{:.2%}"),
    "upper_bound": ("95% upper bound", "{:.2%}"),
    "mean_prob": ("Mean PD", "{:.2%}"),
    "points": ("Points", COUNT),
    "exposure": ("Exposure", COUNT),
    "stage2_share": ("In stage 2", RATE),
    "hit_rate": ("Defaults caught", "{:.0%}"),
    "auc": ("AUC", "{:.3f}"),
    "stage1_exposure": ("Stage 1 exposure", COUNT),
    "stage2_exposure": ("Stage 2 exposure", COUNT),
    "coefficient": ("Coefficient", "{:.3f}"),
    "error": ("Standard error", "{:.3f}"),
    "spread": ("Bootstrap spread", "{:.3f}"),
    "odds_ratio": ("Odds ratio", "{:,.2f}"),
    "low": ("95% from", "{:,.2f}"),
    "high": ("to", "{:,.2f}"),
    "removed": ("Removed", COUNT),
    "left": ("Left", COUNT),
}


def write_up(found: Staging) -> Report:
    """The report. It also issues the warnings that the numbers call for."""
    _warn(found)
    model, sample, caught = found.model, found.sample, found.matrix.hit_rate
    area = found.auc_train if found.test_area is None else found.test_area.auc
    share, judged = found.stages.loc[2, "share"], found.judged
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
            scorecard(model.scorecard, found.cells),
            estimates(found.fit, found.refits),
            cutoff(model, found.curve),
            validation(
                found.inputs.defaulted[judged],
                found.scores[judged],
                found.matrix,
                sample,
                found.area,
            ),
            stages(found.stages, found.groups, sample),
        ],
    )


def _warn(found: Staging) -> None:
    doubts.warn_of_sampling(found.fit)
    doubts.warn_of_sure_levels(found.levels, found.fit.defaults / found.fit.rows)
    doubts.warn_of_overfitting(found.auc_train, found.test_area, bool(found.inputs.test_from))
    doubts.warn_of_few_defaults(found.fit)
    doubts.warn_of_reversals(found.gaps)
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
    return Section(title, [text, _table(steps.rename(STEPS).rename_axis("Step"), "The funnel.")])


def scorecard(card: Scorecard, cells: Cells) -> Section:
    table = pd.concat({name: cells.margin(name) for name in card.variables})
    table = table[["rows", "default_rate", "upper_bound"]].rename_axis(["Variable", "Bin"])
    shares = card.shares.iloc[::-1]
    _, ax = plt.subplots(figsize=(6.4, 0.9 + 0.3 * len(shares)))
    names = [name if len(name) <= 36 else f"{name[:35]}…" for name in shares.index]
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
            _table(
                table.assign(points=card.table()["points"].to_numpy()),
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
    table = pd.DataFrame({"coefficient": fit.coefficients, "error": fit.standard_errors})
    check = "The rows fall in too many distinct cells for a quick bootstrap, so none was run."
    if refits is not None and len(refits.somers_d) > 1:
        table["spread"] = refits.summary()["std"]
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
            _table(table.join(fit.odds_ratios()), "Coefficients and odds ratios.", folded=True),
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


def validation(
    defaulted: Flags,
    scores: pd.DataFrame,
    matrix: Confusion,
    sample: str,
    area: AucInterval,
) -> Section:
    interval = f" (95% interval {area.low:.3f} to {area.high:.3f})"
    ax = show.roc_plot(
        {"The score": roc_curve(defaulted, -scores["points"])},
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
            show.table(pd.Series(rates, name="Rate"), "What the cut-off gets right.", RATE),
        ],
    )


def stages(by_stage: pd.DataFrame, by_group: pd.DataFrame | None, sample: str) -> Section:
    parts = [_table(by_stage.rename_axis("Stage"), "Every row used, by stage.")]
    if by_group is not None:
        caption = f"By group. The defaults caught and the AUC are those of the {sample} rows."
        parts.append(_table(by_group.rename_axis("Group"), caption))
    return Section("The stages", parts)


def _table(frame: pd.DataFrame, caption: str, folded: bool = False) -> Exhibit:
    shown = frame.set_axis([COLUMNS[name][0] for name in frame], axis=1)
    return show.table(shown, caption, dict(COLUMNS[name] for name in frame), folded=folded)
