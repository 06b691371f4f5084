import openpyxl
import pytest

from design.model.errors import InputError
from ifc_bridge.quantities.budget import budget_of
from ifc_bridge.read.prices import read_prices

SPANISH = (
    "Presupuesto 2030;;;;\r\n\r\nÍTEM;Descripción;Unidad;Cantidad;P. Unitario (Bs);Medición\r\n"
    ';Estructura;;;;\r\n1;"Hormigón; H-25";m³;;Bs 2.616,60;Hormigón\r\n2;Ensayos;u;8;1.300;\r\n;TOTAL;;;3.916,60;\r\n'
)


def read(folder, content, encoding="utf-8"):
    (folder / "precios.csv").write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    return [(r.description, r.unit, r.price, r.quantity, r.measure) for r in read_prices(folder / "precios.csv")]


EXPECTED = [
    ("Estructura", "", None, None, ""),
    ("Hormigón; H-25", "m3", 2616.6, None, "concrete"),
    ("Ensayos", "u", 1300, 8, ""),
]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_csv_as_a_spanish_excel_saves_it(tmp_path, encoding):
    assert read(tmp_path, SPANISH, encoding) == EXPECTED


def test_the_unit_price_is_told_from_the_lines_total(tmp_path):
    (tmp_path / "p.csv").write_text(
        "Concepto;Ud;Precio;Costo unitario Bs;Medición;Elemento\na;m3;50;10;hormigón;Viga", "utf-8"
    )
    (row,) = read_prices(tmp_path / "p.csv")
    assert (row.price, row.role) == (10, "beam")


def test_the_sheet_with_the_headings_is_found(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet()
    for row in (
        ["Description", "Unit", "Unit price", "Qty", "Measure"],
        ["Estructura"],
        ["Hormigón; H-25", "M3", 2616.6, None, "concrete"],
        ["Ensayos", "u", "1 300.00", 8],
    ):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path, (tmp_path / "a.xlsx").read_bytes()) == EXPECTED
    sheet["C3"] = "=2*1308.3"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 3: a formula has no stored result"):
        read_prices(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a;u;1.300;1;", "row 2: '1.300' could be read two ways; write 1300 or 1.3000"),
        ("a;u;1,5;1;\nb;u;2.5;1;\nc;u;1,300;1;", "row 4: '1,300' could be read two ways"),
        ("a;u;mucho;1;", "'mucho' is not a number"),
        ("a;u;12.34.5;1;", "is not a number"),
        ("a;u;12 50;1;", "is not a number"),
        ("a;u;185.000;12.5;", "could be read two ways"),
        ("a;u;$us 100;1;\nb;u;Bs 100;1;", "one currency"),
        ("a;u;1e3;1;", "is not a number"),
        ("a;u;5 mil;1;", "is not a number"),
        ("a;u;;1;", "has no price"),
        ("a;u;5;;", "either a quantity, or a measure"),
        ("a;m3;5;2;hormigón", "either a quantity, or a measure"),
        ("a;m3;5;;hormgon", "did you mean 'hormigon'"),
        ("a;m3;5;;armadura", "use kg or t"),
        ("a;b;u;5;1;x", "more cells than the headings"),
        ("", "no row has a price"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=rf"precios\.csv.*{message}"):
        read(tmp_path, f"Descripción;Unidad;Precio;Cantidad;Medición\n{rows}")


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0", bytes(range(256))])
def test_other_files_are_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"precios\.csv"):
        read(tmp_path, content)


def test_the_water_towers_published_budget_adds_up(tmp_path):
    """Its quantities and prices, from section 4.8 of the Yacuiba report."""
    items = (
        "42,42;2616,60|30,41;3831,55|58,33;3280,64|20,53;3275,69|15,90;5495,81|68,71;495,07|8;1300|80;3,08|957;56,08|"
        "175;50,51|882,93;118,20|154,5;71,77|178,28;72,05|154,5;34,81|829,16;25,20|1;10755,03|257,36;45|500;18"
    )
    read(tmp_path, "Descripción;Cantidad;Precio\n" + "\n".join(f"a;{item}" for item in items.split("|")))
    assert budget_of(read_prices(tmp_path / "precios.csv"), [], {}, "Bs").total == pytest.approx(866_582.18, abs=0.1)
