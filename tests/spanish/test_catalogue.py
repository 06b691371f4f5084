"""The catalogue against the engine's source, and against what small models really say."""

import re
from collections import Counter
from typing import get_args

import pytest

from design.actions.uses import USES
from design.model.checks import Status
from design.model.loads import LoadKind
from design.model.materials import MaterialKind
from design.model.steel.profile import Kind
from design.model.structure import Role
from ifc_bridge import delivery, pipeline
from ifc_bridge.documents.spanish.catalogue import SLOT, catalogue
from ifc_bridge.documents.spanish.reading import SLOT_KINDS
from ifc_bridge.results import Verdict
from tests.helpers import frame, mixed_building, saved
from tests.spanish.gaps import audit, left_in_english, source_audit, texts_in
from tests.spanish.source import texts_of

TEMPLATES = catalogue().templates


def test_every_text_of_the_source_has_its_spanish():
    lacking = source_audit()[0]
    assert not lacking, "see docs/languages.md for these:\n" + "\n".join(map(str, lacking))


def test_every_template_has_a_text_in_the_source():
    stale = source_audit()[1]
    assert not stale, "remove or reword:\n" + "\n".join(f"{own.topic}.toml: {own.english!r}" for own in stale)


SOURCE = '''
def verify(job, thin, depth):
    """A docstring is no message."""
    if job.kind == "odd kind":
        raise InputError("an error is no message either")
    cure = "it would need a depth of" if thin else "it would want a depth of"
    job.notes.warn(f"{cure} {depth:.0f} cm")
    job.checks.append(missing("wobble", job.code.clause("some topic"), "it has no bars"))
    job.sheet.step("span", f"0.5 b d, {'for the moment' if thin else 'top'}", 1.0)
'''


def test_the_source_is_read_through_variables_and_choices():
    lacking, _ = audit(texts_of(SOURCE, "design/concrete/new.py"))
    assert [str(own) for own in lacking] == [
        "design/concrete/new.py:7: 'it would want a depth of ◊ cm'",
        "design/concrete/new.py:8: 'wobble'",
        "design/concrete/new.py:9: '0.5 b d, for the moment'",
    ]


def test_a_template_is_stale_once_its_text_is_gone():
    stale = {own.english for own in audit(texts_of(SOURCE, "design/concrete/new.py"))[1]}
    assert "it has no length outside its joints" in stale
    assert not stale & {"it has no bars", "it would need a depth of {n} cm"}


def test_the_vocabularies_have_their_spanish():
    words = [word for kind in (Role, MaterialKind, LoadKind, Status, Verdict) for word in get_args(kind)]
    assert not left_in_english([*words, *USES, *(f"{kind} 100x5 mm" for kind in get_args(Kind))])


def test_no_text_has_two_translations():
    assert not [english for english, count in Counter(own.english for own in TEMPLATES).items() if count > 1]


def test_both_languages_have_the_same_slots():
    for own in TEMPLATES:
        assert sorted(SLOT.findall(own.spanish)) == sorted(set(own.slots)) == sorted(own.slots), own.english
        assert {slot.rstrip("0123456789") for slot in own.slots} <= SLOT_KINDS, own.english
        assert all(own.literals[1:-1]), own.english


def test_figures_and_keys_carry_over():
    """A translation that changes a limit, or the name of a setting, misleads."""
    kept = re.compile(r"(?<!/m)\d+(?:\.\d+)?|`[^`]+`|\[\[?[a-z_.]+\]\]?|--[a-z]+|\w+ = \"\w+\"")
    for own in TEMPLATES:
        english, spanish = (Counter(kept.findall(SLOT.sub("", text))) for text in (own.english, own.spanish))
        assert not english - spanish, own.english


def test_the_numbers_of_clauses_are_in_slots():
    """Written out, they would be given a decimal comma."""
    assert not [own.english for own in TEMPLATES if re.search(r"(tabla|figura|artículo)s? \d+\.\d", own.spanish)]


SITE = """
[soil]
allowable = "200 kPa"
[foundations]
propose = true
[wind]
code = "cirsoc-102-05"
speed = "40 m/s"
terrain = "B"
[earthquake]
code = "cirsoc-103-13"
zone = 2
soil = "SD"
R = 5
"""


@pytest.mark.parametrize(
    ("building", "project", "codes"),
    [
        (lambda: frame(xs=(0, 4, 8)), SITE, ["cirsoc-201-05"]),
        (mixed_building, "", ["ehe-08", "aisc-360-16"]),
    ],
    ids=["frame", "mixed"],
)
def test_a_design_is_told_wholly_in_spanish(tmp_path, building, project, codes):
    run = pipeline.prepare(pipeline.Request(saved(tmp_path, building(), project), codes=codes), True)
    pipeline.analyse(run)
    pipeline.design(run)
    texts = set(texts_in(delivery.results_of(run).model_dump(mode="json")))
    texts |= {text for own in run.designs.values() for bars in own.bars for text in (bars.label, bars.shape)}
    assert len(texts) > 200
    assert not left_in_english(texts)
