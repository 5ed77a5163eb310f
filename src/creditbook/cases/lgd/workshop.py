"""The workshop's fits, on any frame of `LGD`, `CA` and `Collateral`: see `workshop_data`."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from creditbook.checks import in_range, one_of, require_columns
from creditbook.datasets import published

if TYPE_CHECKING:
    from statsmodels.regression.linear_model import RegressionResults

# The workshop's formulas, which statsmodels reads as R does. "- 1" leaves out the constant.
WORKSHOP_MODELS = {
    "full": "LGD ~ Collateral + Collateral:CA - 1",
    "common-slope": "LGD ~ Collateral + CA - 1",
    "common-intercept": "LGD ~ Collateral:CA",
    "turnover-only": "LGD ~ CA",
}
# Each test's larger and smaller model.
WORKSHOP_TESTS = {
    "Equal slopes": ("full", "common-slope"),
    "Equal intercepts": ("full", "common-intercept"),
    "No effect of collateral": ("common-slope", "turnover-only"),
}


def workshop_fits(frame: pd.DataFrame) -> dict[str, "RegressionResults"]:
    """The least-squares fit of each of the workshop's R models, and under "python" the Python one.

    That last fit drops the first collateral and adds no constant, so it is a fifth model.
    """
    from statsmodels.formula.api import ols
    from statsmodels.regression.linear_model import OLS

    require_columns("frame", frame, "LGD", "CA", "Collateral")
    fits = {name: ols(formula, frame).fit() for name, formula in WORKSHOP_MODELS.items()}
    dummies = pd.get_dummies(frame["Collateral"], drop_first=True, dtype=float)
    return fits | {"python": OLS(frame["LGD"], dummies.assign(CA=frame["CA"])).fit()}


def workshop_tests(fits: Mapping[str, "RegressionResults"]) -> pd.DataFrame:
    """The F test of each pair of nested models that the workshop compares, from `workshop_fits`."""
    rows = {}
    for name, (larger, smaller) in WORKSHOP_TESTS.items():
        f, p, restrictions = fits[larger].compare_f_test(fits[smaller])
        rows[name] = {
            "F": f,
            "p_value": p,
            "restrictions": round(restrictions),
            "rss_larger": fits[larger].ssr,
            "rss_smaller": fits[smaller].ssr,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def workshop_tree(
    frame: pd.DataFrame, *, complexity: float = 0.01, one_hot: bool = False
) -> pd.DataFrame:
    """A regression tree with the defaults of R's rpart: each node's `rows`, `mean` and `depth`.

    A split must explain `complexity` of the variance. The kinds of collateral are ranked once by
    their mean LGD, so a split can put several on each side. With `one_hot` it sets one apart.
    """
    from sklearn.tree import DecisionTreeRegressor

    require_columns("frame", frame, "LGD", "CA", "Collateral")
    in_range("complexity", complexity, 0, 1)
    frame = frame.reset_index(drop=True)
    rank = frame.groupby("Collateral")["LGD"].transform("mean").rank(method="dense")
    coded = pd.get_dummies(frame["Collateral"], dtype=float) if one_hot else rank
    drivers = np.column_stack([frame["CA"], coded])
    tree = DecisionTreeRegressor(
        min_samples_split=20,
        min_samples_leaf=7,
        ccp_alpha=complexity * frame["LGD"].var(ddof=0),
        random_state=0,
    ).fit(drivers, frame["LGD"])
    members = tree.decision_path(drivers).toarray().astype(bool)

    def walk(node: int, rule: str, depth: int) -> Iterator[dict[str, Any]]:
        lgd = frame.loc[members[:, node], "LGD"]
        left, right = tree.tree_.children_left[node], tree.tree_.children_right[node]
        yield {"node": rule, "rows": len(lgd), "mean": lgd.mean(), "depth": depth, "leaf": left < 0}
        for child, side in [(left, "≤"), (right, ">")] if left >= 0 else []:
            kinds = " or ".join(sorted(set(frame.loc[members[:, child], "Collateral"])))
            on_turnover = tree.tree_.feature[node] == 0
            cut = f"CA {side} {tree.tree_.threshold[node]:.4g}"
            yield from walk(child, cut if on_turnover else kinds, depth + 1)

    return pd.DataFrame(walk(0, "All", 0)).set_index("node")


def workshop_printed(model: str) -> pd.DataFrame:
    """What the workshop prints for a model, a test ("full against common-slope") or its "tree".

    One row a term, and one column a quantity. A p-value printed as a bound is given as that bound.
    """
    table = published("lgd", "workshop", as_text=True)
    one_of("model", model, table["model"].unique())
    rows = table[table["model"] == model]
    values = rows.assign(printed=rows["printed"].str.lstrip("<").astype(float))
    wide = values.pivot(index="term", columns="quantity", values="printed")
    return wide.loc[rows["term"].unique(), rows["quantity"].unique()]


def printed_centred_r_squared() -> float:
    """The centred R² of the model that the workshop keeps, from its printed figures alone.

    The model on turnover alone has a constant, so its R² and its residual sum of squares
    give the total sum of squares about the mean.
    """
    test = workshop_printed("common-slope against turnover-only").loc["F test"]
    total = test["second RSS"] / (1 - workshop_printed("turnover-only").loc["fit", "R2"])
    return float(1 - (test["second RSS"] + test["sum of squares"]) / total)
