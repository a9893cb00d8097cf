"""What fits, rank tests and the report all say, so that they say it alike."""

from collections.abc import Hashable, Sequence

from subspace_coint.data.dependence import Dependence
from subspace_coint.data.terms import Terms

LOST_DIGITS = (
    "The regressors are so nearly collinear that half the digits, or more, may be lost. "
    'solver="svd" loses the fewest.'
)


def rounded_copy_note(dependence: Dependence, names: Sequence[Hashable]) -> str:
    return (
        f"{dependence.text(names)}. The results rest on the last digits of the data: "
        "check that the series is not a rounded copy."
    )


def term_facts(terms: Terms, case: str | None = None) -> dict[str, str]:
    """`case` describes the deterministic terms, where Johansen's name for them would mislead."""
    case = case or f"{terms.deterministic} (Johansen's case {terms.case})"
    seasons = f", with centred dummies for {terms.seasons} seasons" if terms.seasons else ""
    facts = {"Deterministic": case + seasons}
    if terms.exog:
        facts["Regressors"] = ", ".join(terms.exog)
    if terms.restricted_exog:
        facts["In the relations"] = ", ".join(terms.restricted_exog)
    return facts


def lags_text(lags: int, option: object) -> str:
    return f"{lags} in levels, so {lags - 1} in differences{chosen_by(option)}"


def chosen_by(option: object) -> str:
    """Names the criterion, if the option was one rather than a number."""
    return f", by {option.upper()}" if isinstance(option, str) else ""
