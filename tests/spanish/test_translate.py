import random

import pytest

from ifc_bridge.documents.spanish import translate, translate_case, untranslated
from ifc_bridge.documents.spanish.reading import MOST_TRIES, Reader


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("", ""),
        ("flexure, top y: fails; shear: fails", "flexión, superior Y: no cumple; cortante: no cumple"),
        ("it would need a base of 1.7 by 2.5 m", "necesitaría una base de 1,7 × 2,5 m"),
        ("it is curved, which is not designed yet", "tiene forma curva, caso que aún no se dimensiona"),
        ("4Ø12, ties Ø6/12.5 and Ø6/7.5 at the ends", "4Ø12, estribos Ø6/12,5 y Ø6/7,5 en los extremos"),
        (
            "storey 3 drifts h/373, beyond the customary h/400; no code sets a limit, so give [wind] drift_limit",
            "el piso 3 tiene una deriva de h/373, por encima del valor habitual de h/400; "
            "ninguna norma fija un límite, así que indique [wind] drift_limit",
        ),
        ("hook 180, hook 90, cranked", "gancho a 180°, gancho a 90°, acodada"),
        ("pipe 114.3x4.5 mm", "tubo 114,3x4,5 mm"),
        ("Bars have fy = 420 MPa. Set [materials] fy.", "Las barras tienen fy = 420 MPa. Indique [materials] fy."),
    ],
)
def test_texts_are_translated_part_by_part(english, spanish):
    assert translate(english) == spanish
    assert untranslated(english) == []


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("11.3", "11.3"),
        ("10.2, 10.3.6", "10.2, 10.3.6"),
        ("E.2, J2.2b", "E.2, J2.2b"),
        ("14.8 of ACI 318-05 (unconfirmed)", "14.8 de ACI 318-05 (sin confirmar)"),
        ("tables 2.3 and 6.3, 8.3.1.1", "tablas 2.3 y 6.3, 8.3.1.1"),
        ("the height of 61.5 m is above 60 m (table 2.5)", "la altura de 61,5 m supera 60 m (tabla 2.5)"),
        (
            "0.96 kN/m² of upkeep of a roof that people do not use (CIRSOC 101-2005 4.9).",
            "0,96 kN/m² de mantenimiento de cubierta no transitable (CIRSOC 101-2005 4.9).",
        ),
        ("0.7", "0,7"),
        ("0.6 + 0.4 M1/M2 ≥ 0.4", "0,6 + 0,4 M1/M2 ≥ 0,4"),
        ("0.75 φ × 0.6 w L", "0,75 φ × 0,6 w L"),
        ("0.11 Ca importance + Av_drawn", "0,11 Ca importancia + Av_disp"),
        ("max(0.24/√f'c, 0.043) fy db ≥ 200 mm", "max(0,24/√f'c; 0,043) fy db ≥ 200 mm"),
        ("min(2, 5) Ac,eff^1.5", "min(2; 5) Ac,eff^1,5"),
        (
            "The soil of case H pushes these along [0.71, -0.71, 0].",
            "El suelo del caso H empuja estos elementos en la dirección [0,71; -0,71; 0].",
        ),
    ],
)
def test_only_quantities_get_a_decimal_comma(english, spanish):
    assert translate(english) == spanish


def test_points_stay_without_comma():
    assert translate("max(0.24, 0.043) fy", comma=False) == "max(0.24, 0.043) fy"
    assert translate("it would need 0.4 m more all round", comma=False) == "necesitaría 0.4 m más en todo el contorno"
    assert "vigas 0.35" in translate(
        "Cracked stiffness: beams 0.35, columns and walls 0.70, slabs 0.25, torsion 0.25", False
    )


@pytest.mark.parametrize("name", ["beam", "V 1.5", "top; shear: fails. See [soil]", "{name} \\1 <b>", "墙 (a"])
def test_names_stay_as_they_are(name):
    text = f"it lies inside {name}, which is counted instead; shear: fails"
    assert translate(text) == f"está dentro de {name}, que se computa en su lugar; cortante: no cumple"
    assert translate_case(f"1.2 SW + 1.6 {name}") == f"1,2 SW + 1,6 {name}"
    assert translate_case(name) == name


@pytest.mark.parametrize("told", [translate, translate_case])
def test_combinations_keep_the_users_title_and_cases(told):
    english = "wind 1.5: 1.2 SW + 1.6 Q 2.5+live (adjacent bays in y, 1) - 0.3 EX torsion, N reversed"
    spanish = "wind 1.5: 1,2 SW + 1,6 Q 2.5+live (vanos adyacentes en y, 1) - 0,3 EX torsión, con N de signo opuesto"
    assert told(english) == spanish


def test_a_name_at_the_end_does_not_swallow_the_next_message():
    assert translate("it is a finish on L1 (x); it is curved") == "es un acabado sobre L1 (x); tiene forma curva"


@pytest.mark.parametrize(
    "unknown",
    [
        "it wobbles by 1.5 mm, top and bottom",
        "it wobbles, which is not designed yet",
        "1.5 m of wobble",
        "wobble (shear)",
    ],
)
def test_an_unknown_part_comes_back_whole(unknown):
    assert translate(unknown) == unknown
    text = f"shear: {unknown}; torsion: fails"
    assert translate(text) == f"cortante: {unknown}; torsión: no cumple"
    assert untranslated(text) == [unknown]


def test_no_text_is_lost():
    chance, bits = (
        random.Random(1),
        ["zork", "Quux", "; ", ": ", ". ", ".", ", ", " ", "(", ")", "\n", "{n}", "é", "\\"],
    )
    for _ in range(500):
        text = "".join(chance.choices(bits, k=chance.randrange(12)))
        assert translate(text, comma=False) == text


@pytest.mark.parametrize("bit", ["top, ", "top and ", "(", "1.", "1 SW + ", "top (", "x assumed ", " of the file", "9"])
@pytest.mark.parametrize("count", [300, 20_000])
def test_the_work_on_odd_input_is_bounded(bit, count):
    class Counting(Reader):
        tries = 0

        def slot(self, kind, text):
            self.tries += 1
            return super().slot(kind, text)

    reader = Counting(comma=False)
    assert "zork" in reader.read(bit * count + "zork").spanish
    assert reader.tries <= 4 * MOST_TRIES


def test_a_long_list_of_known_parts_is_all_translated():
    assert translate("; ".join(["shear: fails"] * 300)) == "; ".join(["cortante: no cumple"] * 300)
    assert untranslated("not met: " + ", ".join(f"first hoop ({n})" for n in range(25))) == []
