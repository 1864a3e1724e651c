"""The ways to make an LP of a lemma. One suits any lemma, and the others are the paper's own."""

from frlp_models.base.json_fields import one_of
from frlp_models.lemmas import appendix

TIGHT = "tight"
FORMULATIONS = (TIGHT, *appendix.FORMULATIONS)


def check_formulation(name: str, formulation: str) -> None:
    """Refuse a formulation that does not exist for the lemma of this name."""
    if one_of(formulation, "the formulation", *FORMULATIONS) != TIGHT:
        appendix.check_has_appendix(name, formulation)
