"""What a plan rests on, in words that the summary, the report and the editor share. They are plain text."""

from bim_bspo.results.plan import Plan
from bim_bspo.results.reliance import Reliance, what_if_text

RESTS_ON_HEADER = ("The plan rests on", "Read as", "How sure", "If it is not")

_SOURCES = {"material": "by its material", "type name": "by its name"}


def rests_on_rows(plan: Plan) -> list[tuple[str, str, str, str]]:
    return [
        (type_text(each), each.material_class.replace("_", " "), certainty_text(each), stakes_text(each))
        for each in plan.rests_on
    ]


def type_text(reliance: Reliance) -> str:
    return f"{reliance.type or 'Unnamed'} ({reliance.kind})"


def certainty_text(reliance: Reliance) -> str:
    if reliance.basis == "settings":
        return "Set by you"
    if reliance.certainty == "conflict":
        return "The model disagrees with itself"
    if reliance.certainty == "guess":
        return "A guess"
    return ", ".join(filter(None, [reliance.certainty.capitalize(), _SOURCES.get(reliance.basis)]))


def stakes_text(reliance: Reliance) -> str:
    """Empty for a type that is sure."""
    if reliance.could_change_plan:
        return " ".join(what_if_text(["it"], each) for each in reliance.alternatives if each.matters)
    return "" if reliance.is_sure else "Alone, it is unlikely to change the plan."
