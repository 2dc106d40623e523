"""A sentence that numbers choose or fill in needs a claim in one of this folder's ledgers."""

import ast

from tests.results.sentences import (
    test_contrast,
    test_diagnosis,
    test_differences,
    test_ensembles,
    test_feedback,
    test_offices,
    test_reading,
    test_story,
)
from tests.results.sentences.ledger import ROOT, parsed, templates_in

WHOLLY_GENERATED = (
    "verifcore/results/sentences.py",
    "verifcore/results/comparison.py",
    "verifcore/results/captions.py",
    "verifcore/results/contrast.py",
    "verifcore/results/ensemble_sentences.py",
    "verifcore/methods/objects/verdict.py",
    "verifcore/figures/scorecard.py",
    "verifcore/results/intervals.py",
    "verifcore/season/spatial_blocks.py",
    "verifcore/small_domain/*.py",
    "verifcore/teaching/answers.py",
    "verifcore/teaching/remarks.py",
    "verifcore/teaching/exercises/*.py",
)
PARTLY_GENERATED = (
    "verifcore/figures/*.py",
    "verifcore/paper/*.py",
    "verifcore/report/*.py",
    "verifcore/teaching/*.py",
    "verifcore/export/terminal.py",
    "dashboard/screens/compare/sections.py",
    "dashboard/screens/learn/*.py",
    "dashboard/screens/small_domain/*.py",
)
NOT_ABOUT_THE_NUMBERS = (
    "A dash marks",
    "Also called",
    "Choose a smaller domain or a box",
    "Click a point",
    "Coastlines",
    "Colours are faded",
    "Curves join equal TS",
    "ETS takes one chance",
    "Every other model is tested",
    "Made by verifcore",
    "No installed font",
    "Pooled scores add up",
    "Reliable probabilities lie",
    "Saved statistics hold no grids",
    "The input files were not recorded",
    "The objects are those at",
    "The maps and FSS are for",
    "This report was made from statistics",
    "To test the differences",
    "Underlined values",
    "Whatever does not name",
    "Where regions overlap",
)
"""How those begin that only explain the display, or say how it was made."""


def trees(patterns):
    return [parsed(path) for pattern in patterns for path in ROOT.glob(pattern)]


def generated(tree):
    """The whole sentences that have a placeholder, or that stand under a condition."""
    chosen = [
        node for node in ast.walk(tree) if isinstance(node, ast.If | ast.IfExp | ast.BoolOp | ast.BinOp)
    ]
    found = {template for template in templates_in(tree) if "{" in template}
    found |= {template for node in chosen for template in templates_in(node)}
    return {template for template in found if template.endswith((".", ".)", ":"))}


def test_every_generated_sentence_has_a_property():
    needed = {template for tree in trees(WHOLLY_GENERATED) for template in templates_in(tree)}
    needed |= {template for tree in trees(PARTLY_GENERATED) for template in generated(tree)}
    for module in (
        test_contrast,
        test_diagnosis,
        test_differences,
        test_feedback,
        test_offices,
        test_reading,
        test_story,
    ):
        needed -= module.LEDGER.claims.keys()
    needed -= test_offices.OVERALL.claims.keys() | test_ensembles.LEDGER.claims.keys()
    needed -= test_differences.FOOTERS.claims.keys()
    assert sorted(template for template in needed if not template.startswith(NOT_ABOUT_THE_NUMBERS)) == []


def test_a_new_sentence_is_noticed():
    source = 'a = _("Fixed."), _("Label {x}"), _("It is {x}.")\nif a:\n    b = Message("It is high.")'
    assert generated(ast.parse(source)) == {"It is {x}.", "It is high."}
