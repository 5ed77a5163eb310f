"""What the words for a loan's or a workout's state plainly mean."""

import re

from creditbook.reading.conventions import words_of

# Whole words, without their accents.
_OPEN = r"open(ed)?|ouverte?s?|offen|lopend|abiert[oa]|apert[oa]|abert[oa]"
_CLOSED = (
    r"closed?|clos(e|es)?|cloturee?s?|fermee?|(ab)?geschlossen|(af)?gesloten|cerrad[oa]|chius[oa]"
)
_LIVE = (
    r"acti(ve?|f|v[oa])|aktiv|attiv[oa]|live|ongoing|pending|running|unresolved|incomplete|"
    r"unsettled|laufend|pendiente|(in|under) (progress|process|recovery|collections?|workout|"
    r"liquidation|litigation|default|corso|bearbeitung|lavorazione|abwicklung)|"
    r"en (cours|curso|attente|recouvrement|gestion|tramite)|em (andamento|cobranca|curso)|"
    r"enforcement"
)
_WRITTEN_OFF = r"(written|write|charged?) ?off|passee? en pertes?|abgeschrieben"
_REPAID = (
    r"(re|pre)?paid|(pre|re)payment|pay ?off|settled|redeemed|refinanced|early|soldee?|"
    r"rembours\w+|anticip\w+|rachete?e?|getilgt|vorzeitig|pagad[oa]|cancelad[oa]|estint[oa]"
)
_MATURED = r"matured|maturity|expired|echue?|vencimiento"
_ENDED = (
    r"resolved|completed?|finished|ended|cured?|sold|liquidated|recovered|inactive|terminee?|"
    r"finali[sz]ed|guerie?|cedee?|liquidee?|resolue?|erledigt|beendet|encerrad[oa]|liquidad[oa]"
)
_PAYING = (
    r"current|performing|late|delinquent|past due|arrears|grace|issued|outstanding|in repayment|"
    r"sain|vivante?|retard|impayes?|vigente|al dia|in bonis|verzug"
)
DEFAULTED = (
    r"default(ed)?|defaut|contentieux|foreclos\w+|ausfall|ausgefallen|fallido|lost|npl|npe|"
    rf"non ?performing|(credit )?impaired|douteux|{_WRITTEN_OFF}"
)
# The name of a column that says yes or no of something.
FLAG = r"((is|has|in|en|flag|top|indicateur) )*({})( (flag|status|ind|indicator))?"
# A name with none of these words gives a loan's state today, and not at another time.
TODAY = (
    r"^(?!.*\b(prev\w*|prior|prec\w*|last|orig\w*|init\w*|opening|max\w*|worst|ever|avg|mean|"
    r"next)\b)"
)
# A column with more values than this holds no states.
MOST_STATES = 12
_NOT = r"not|non(?! performing)|no|pas|nicht"


def workout_is_open(state: object) -> bool | None:
    """Whether a state, or a column's name, means open or closed; None if it is not plain.

    Those two words outrank the others, as in "closed, in court".
    """
    ranked = [(True, _OPEN), (False, _CLOSED), (True, _LIVE)]
    ranked.append((False, f"{_ENDED}|{_REPAID}|{_WRITTEN_OFF}"))
    found = [meaning for meaning, words in ranked if _says(state, words)]
    if not found or _says(state, r"partly|partial\w*|partiel\w*"):
        return None
    return (found[0] is False or None) if _says(state, _NOT) else found[0]


def loan_fate(state: object) -> str | None:
    """Whether a loan is plainly "running", "defaulted", "matured" or otherwise "ended"."""
    # A remark may stand before the state, as in "Outside the policy. Status: Charged Off".
    if _says(state := str(state).rpartition(":")[2], _NOT):
        return None
    for fate, words in [
        ("defaulted", DEFAULTED),
        ("matured", _MATURED),
        ("ended", f"{_CLOSED}|{_REPAID}|{_ENDED}"),
        ("running", f"{_OPEN}|{_LIVE}|{_PAYING}"),
    ]:
        if _says(state, words):
            return fate
    return None


def is_default_flag(name: str) -> bool:
    """Whether a column's name asks if the loan is in default, as "is_npl" does."""
    return bool(re.fullmatch(FLAG.format(DEFAULTED), words_of(name)))


def is_off_the_book(state: object) -> bool:
    """Whether a loan is plainly closed, sold, written off or repaid in full."""
    gone = f"{_CLOSED}|{_WRITTEN_OFF}|sold|cedee?|soldee?|fully (re)?paid|paid (off|in full)|repaid"
    return _says(state, gone) and not _says(state, rf"{_NOT}|partly|partial\w*|partiel\w*")


def _says(state: object, words: str) -> bool:
    return bool(re.search(rf"\b({words})\b", words_of(state)))
