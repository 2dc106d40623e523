"""What the report says of the methods `objects`, `sal` and `amounts`, before their figures."""

from verifcore.figures.blocks import Html, sentences, tag
from verifcore.figures.diagnosis import blocks
from verifcore.methods.objects.verdict import verdict
from verifcore.paper.subject import Subject


def what_went_wrong(subject: Subject) -> list[Html]:
    """Empty if none of the three was asked for."""
    result, parts = subject.result, []
    for model in subject.models:
        own = []
        if "case_object_threshold" in result:
            own.append(sentences(verdict(result, model)))
        cards = [blocks.sal_cards(result, model)] if "median_s" in result else []
        cards += [blocks.amount_cards(result, model)] if "rmse" in result else []
        own += [tag("div", *cards, cls="vc-pair")] if cards else []
        shown = subject.diagnoses.get(model)
        if shown and shown.found.pairings and result.sizes["case"] == 1 and not subject.compares:
            own.append(blocks.object_table(shown.found))
        parts += [tag("h3", model), *own] if own and subject.compares else own
    return parts
