"""The form's answers, against the project file's own tables."""

import tomllib

import pytest

from design.actions.rules import CONCRETE_RULES, STEEL_RULES
from design.actions.wind.table import _TAKES
from design.codes import CONCRETE_CODES
from design.concrete.service.limits import environment_named
from ifc_bridge.documents.language import Language
from ifc_bridge.project import Project, project_from
from ifc_bridge.web import choices, form
from ifc_bridge.web.questions import sections
from tests.helpers import ROOT

QUESTIONS = [question for section in sections(Language("en")) for question in section.questions]
LEAST = {
    "mode": "design", "country": "argentina", "codes.concrete": "cirsoc-201-05", "codes.live": "cirsoc-101-05",
    "loads.use": "office", "wind": "none", "earthquake": "none",
}  # fmt: skip
WIND = {
    "wind": "site", "wind.code": "cirsoc-102-05", "wind.speed@cirsoc-102-05": "45",
    "wind.terrain@cirsoc-102-05": "B", "wind.category@cirsoc-102-05": "II",
}  # fmt: skip
# A value that suits each key of a number, in the question's first unit.
NUMBERS = {
    "fc": "30", "fy": "420", "cover": "30", "speed": "44", "Kt": "1,1", "gamma": "1,1", "ground": "-0,5", "S0": "0,1",
    "R": "3", "Cd": "3", "drift_limit": "0,01", "allowable": "200", "level": "0", "water": "2",
}  # fmt: skip


def settings_of(answers):
    found = form.answered(answers, "en")
    assert found["errors"] == {}
    return tomllib.loads(found["project"])


def project_of(answers):
    return project_from(settings_of(answers), "")


def filled(**fixed):
    """An answer to every question that `fixed` calls for."""
    answers = {}
    for question in QUESTIONS:
        if all(answers.get(name) in values for name, values in question.when.items()):
            usual = {"number": NUMBERS.get(question.place[1]), "text": "Año 1", "flag": "true"}.get(question.kind)
            answers[question.name] = (
                fixed.get(question.name) or usual or question.default or next(iter(question.options))
            )
    return answers


def calling_for(question):
    own = {name: values[0] for name, values in question.when.items()}
    return {"mode": "design"} | own


def test_every_option_gives_a_project_that_holds_it():
    tried = 0
    for question in (own for own in QUESTIONS if own.place[0] and own.when.get("codes.live") != ("",)):
        table, key = question.place
        for value in question.options.keys() - {"from-rooms"}:
            project = project_of(filled(**calling_for(question), **{question.name: value}))
            assert str(getattr(getattr(project, table), key)) == value
            if key == "exposure":
                assert environment_named(CONCRETE_CODES[project.codes.concrete], value)
            tried += 1
    assert tried > 200


def test_the_options_are_all_that_the_engine_offers():
    offered = {question.name: tuple(question.options) for question in QUESTIONS}
    assert set(offered["codes.concrete"]) == set(CONCRETE_RULES)
    assert set(offered["codes.steel"]) == set(STEEL_RULES)
    for code, (terrains, categories, keys) in _TAKES.items():
        assert offered[f"wind.terrain@{code}"] == terrains
        assert offered.get(f"wind.category@{code}", ()) == categories
        for key in ("Kt", "enclosure", "gamma"):
            assert (f"wind.{key}@{code}" in offered) == (key in keys)
    known = {code for codes in choices.CODES.values() for code in codes}
    assert {code for codes in choices.NATIONAL.values() for code in codes} <= known


def test_the_defaults_shown_are_those_of_the_project_file():
    for question in (own for own in QUESTIONS if own.default and own.name != "documents.language"):
        table, key = question.place
        tables = settings_of(filled(**calling_for(question)))
        del tables[table][key]
        unsaid = getattr(Project.model_validate(tables), table)
        if key == "system":
            unsaid = unsaid.site()
        assert (getattr(unsaid, key) or "enclosed") == question.default  # docs/wind.md gives the enclosure's


def test_both_languages_ask_the_same():
    english, spanish = ([q for s in form.questions(lang)["sections"] for q in s["questions"]] for lang in ("en", "es"))
    assert [(q["name"], dict(q["options"]).keys()) for q in english] == [
        (q["name"], dict(q["options"]).keys()) for q in spanish
    ]
    uses = dict(next(q for q in spanish if q["when"].get("codes.live") == ("cirsoc-101-05",))["options"])
    assert uses["office"] == "Oficina (2,5 kN/m²)"
    assert not [use for use, label in uses.items() if label.lower().split(" (")[0] == use]


def test_nothing_is_guessed():
    needed = {"mode", "country", "codes.concrete", "codes.live", "loads.use", "wind", "earthquake"}
    assert form.answered({}, "en")["errors"].keys() == needed
    found = form.answered(LEAST | {"country": "uruguay", "codes.concrete": ""}, "en")
    assert found["project"] is None
    assert "no such code of Uruguay" in found["notes"]["codes.concrete"]
    assert found["notes"]["codes.live"] == "This is not a code of Uruguay."
    own = form.questions("en")["own_codes"]
    assert own["spain"]["earthquake.code"] == own["uruguay"]["codes.concrete"] == own["bolivia"]["codes.steel"] == []
    assert not any(own["other"].values())


def test_an_action_left_out_is_not_declared_absent():
    project = project_of(LEAST | WIND | {"wind": "unknown"})
    assert project.wind is None
    assert project.earthquake.code == "none"


def test_the_site_of_one_code_is_not_lent_to_another():
    errors = form.answered(LEAST | WIND | {"wind.code": "unit-50-84"}, "en")["errors"]
    assert errors.keys() == {f"wind.{key}@unit-50-84" for key in ("speed", "terrain", "category")}


def test_hidden_answers_count_for_nothing():
    hidden = {"mode": "check", "foundations.propose": "true", "codes.steel_method": "asd", "steel.fy": "wrong"}
    assert settings_of(LEAST | hidden).keys() == {"codes", "loads", "wind", "earthquake", "documents"}


@pytest.mark.parametrize(
    ("text", "unit", "pascals"),
    [("1,5", "kgf/cm²", 147_099.75), ("150.5", "", 150_500), (",2", "MPa", 200_000), (" 20 t/m2 ", "kPa", 196_133)],
)
def test_quantities(text, unit, pascals):
    project = project_of(LEAST | {"soil.allowable": text, "soil.allowable:unit": unit})
    assert project.soil.allowable == pytest.approx(pascals)


def test_every_wrong_value_is_told_at_once_in_spanish():
    wrong = {
        "materials.fc": "250", "materials.fy": "4.200", "materials.fy:unit": "kgf/cm²", "materials.cover": "3 kg",
        "soil.allowable": "mucho", "soil.water": "2", "wind.Kt@cirsoc-102-05": "nan",
        "wind.terrain@cirsoc-102-05": "IV", "wind.speed@cirsoc-102-05": "-45,5", "documents.title": "x" * 201,
    }  # fmt: skip
    assert form.answered(LEAST | WIND | wrong, "es")["errors"] == {
        "materials.fc": "250 MPa está fuera del intervalo de 8 a 100 MPa. Revise el número y su unidad.",
        "materials.fy": "'4.200' puede leerse de dos maneras. Escriba 4200 o 4,2000.",
        "materials.cover": "'3 kg' no se entiende, o su unidad no corresponde. Escríbalo como \"25 cm\".",
        "soil.allowable": "Escriba un número, como 2,5.",
        "soil.level": "Hace falta para ubicar el nivel freático.",
        "wind.Kt@cirsoc-102-05": "Escriba un número, como 2,5.",
        "wind.terrain@cirsoc-102-05": "Elija una opción.",
        "wind.speed@cirsoc-102-05": "-45,5 m/s está fuera del intervalo de 0,1 a 120 m/s. "
        "Revise el número y su unidad.",
        "documents.title": "Como máximo 200 caracteres.",
    }


def test_values_that_cannot_pass_are_noted():
    slips = {"materials.fc": "12", "wind.speed@cirsoc-102-05:unit": "km/h", "codes.live": "unit-33"}
    found = form.answered(LEAST | WIND | slips, "en")
    assert found["project"]
    assert "from 15 to 60 MPa" in found["notes"]["materials.fc"]
    assert "12.5 m/s is under any on the map" in found["notes"]["wind.speed@cirsoc-102-05"]
    assert "lacks this load of UNIT 33" in found["notes"]["loads.use"]


def test_text_stays_text():
    title = '"\n[loads]\nassume = false \\ \x7f\ud800<script>🏗'
    project = project_of(LEAST | {"documents.title": title})
    assert project.loads.assume
    assert project.documents.title == '" [loads] assume = false \\ <script>🏗'


@pytest.mark.parametrize("wind", choices.CODES["wind.code"])
@pytest.mark.parametrize("quake", choices.CODES["earthquake.code"])
def test_a_project_file_of_the_form_fills_it_again(wind, quake):
    answers = filled(mode="design", country="bolivia", **{"wind.code": wind, "earthquake.code": quake})
    text = form.answered(answers, "es")["project"]
    found = form.opened(text.replace("\n", "\r\n").encode("utf-16"), "en")
    assert form.answered(found["answers"] | {"mode": "design"}, "es")["project"] == text


@pytest.mark.parametrize(
    "more", ["[analysis]\ncracked = false", "[soil]\nspt = 20", '[[joint]]\nselect = "IfcBeam"\nkind = "pinned"']
)
def test_a_file_that_says_more_than_the_form_is_not_put_in_it(more):
    found = form.opened(f"{form.answered(LEAST, 'en')['project']}{more}".encode(), "en")
    assert found == {"error": None, "answers": None, "language": "en", "prices": None}


def test_the_samples_project_files_are_accepted():
    errors = [form.opened(path.read_bytes(), "en")["error"] for path in (ROOT / "sample_models").glob("*.toml")]
    assert set(errors) == {None}


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ('[materials]\nfcc = "25 MPa"', "materials: la clave 'fcc' no existe. ¿Quiso decir 'fc'?"),
        ("[materials]\nfc = 25", 'materials, fc: 25 no tiene unidad. Escríbalo como "25 MPa".'),
        ("[materials]\nfc = “25 MPa”", "No se puede leer la línea 2."),
        ("[codes]\nconcrete = 'ec9'", "codes, concrete: la norma 'ec9' no está disponible."),
        ("[[load]]\nkind = 'live'", "load no. 1, case: falta esta clave."),
        ("[loads]\nassume = 'no'", "loads, assume: escriba true o false"),
        ("[documents]\nunits = 'mks'", "documents, units: use 'si' o 'kgf'."),
        ("[load]\nkind = 'live'", "load: debe ser una lista"),
        (
            "[codes]\nsteel = 'aisi-96'\nsteel_method = 'asd'",
            'codes: steel_method solo vale con steel = "aisc-360-16".',
        ),
    ],
)
def test_a_wrong_project_file(text, error):
    assert form.opened(text.encode(), "es")["error"].startswith(error)
