"""The page in Chromium, against a real server. Only what a real one will not do on cue is simulated."""

import json
import tomllib

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_pset

from tests.browser import PHONE, expect, watched
from tests.helpers import CODE, ONLY_GIVEN, SHARED, designed, load, needs_shared, portal, table
from tests.serving import serving

MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>"
MARKUP_FILE = "<script>alert(3);<img src=x onerror=alert(4)>.ifc"  # no file's name holds a slash
TOKEN = "una-clave-de-acceso-bien-larga-0123456789"
GIVEN = f'[codes]\nconcrete = "{CODE}"\n[loads]\nassume = false\n'
# The drawings and the report take most of a run, and one test of them is enough.
FEWER_OUTPUTS = """{
  const send = XMLHttpRequest.prototype.send;
  XMLHttpRequest.prototype.send = function (data) { data.append("outputs", "explorer,ifc"); send.call(this, data); };
}"""
# What is wrong with the view, for someone who cannot see it well or has a narrow screen.
AUDIT = r"""() => {
  const shown = [...document.querySelectorAll("body :not(.ifcx *)")].filter((node) => node.checkVisibility());
  const colour = (text) => text.match(/[\d.]+/g).map(Number);
  const light = (rgb) => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
    const c = rgb[i] / 255;
    return sum + weight * (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  }, 0.05);
  const ground = (node) => {
    const own = colour(getComputedStyle(node).backgroundColor);
    return own[3] === 0 ? ground(node.parentElement) : own;
  };
  const faults = [];
  for (const node of shown) {
    const isControl = node.matches("input, select, progress");
    if (isControl && !node.labels.length && !node.ariaLabel) faults.push(`no label: ${node.name}`);
    if (![...node.childNodes].some((child) => child.data?.trim() && child.nodeType === Node.TEXT_NODE)) continue;
    const [a, b] = [light(colour(getComputedStyle(node).color)), light(ground(node))];
    if (Math.max(a / b, b / a) < 4.5) faults.push(`faint: ${node.textContent}`);
  }
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.push("wider than the screen");
  if (/\b(undefined|null|NaN)\b|\[object/.test(document.body.innerText)) faults.push("a value is not worded");
  return faults;
}"""


@pytest.fixture(scope="module")
def server(tmp_path_factory, browser):
    with serving(tmp_path_factory.mktemp("page")) as found:
        yield found


def file(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


def give(page, *files):
    with page.expect_file_chooser() as chooser:
        page.locator(".drop button").click()
    chooser.value.set_files(files)
    expect(page.locator(".files, .notice").get_by_text(files[-1]["name"]).first).to_be_visible()


def drop(page, name, text):
    carried = (
        "([name, text]) => { const data = new DataTransfer(); data.items.add(new File([text], name)); return data; }"
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": page.evaluate_handle(carried, [name, text])})


def field(page, label):
    return page.locator(".field").filter(has_text=label).locator("input, select").first


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).last.click()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value


def answer_the_least(page):
    page.get_by_role("radio", name="Design").check()
    field(page, "Country").select_option("Argentina")
    field(page, "Use of the floors").select_option("office")
    page.get_by_role("group", name="Does wind act?").get_by_label("I declare it absent").check()
    page.get_by_role("group", name="Does an earthquake act?").get_by_label("Leave it out").check()


def forgive(page, *words):
    """Chromium logs each refusal as an error."""
    page.faults[:] = [fault for fault in page.faults if not any(word in fault for word in words)]


def assert_fit(page):
    assert page.evaluate(AUDIT) == []


def test_from_a_dropped_model_to_its_failing_element_and_its_ifc(page, server, tmp_path):
    building = portal(span=12.0, beam=(0.12, 0.15))  # it cannot carry its own weight
    building.name = building.items[-1].name = MARKUP
    page.goto(server.url)
    drop(page, MARKUP_FILE, building.write(tmp_path / "model.ifc").read_text())
    answer_the_least(page)
    field(page, "Concrete strength").fill("27,5")
    field(page, "Name of the project").fill(MARKUP)
    press(page, "Design the model")
    expect(page.locator(".stages [aria-current=step]")).to_be_visible()
    page.reload()  # the address alone finds the job
    expect(page.locator(".badge")).to_have_text("Fails")

    expect(page.locator(".summary")).to_contain_text("no earthquake load acts")
    expect(page.locator(".summary")).not_to_contain_text("no wind load acts")
    page.locator(".ifcx-table tr[data-status=fail]").last.click()
    expect(page.locator(".ifcx[data-ready] canvas")).to_be_visible()
    expect(page.locator(".ifcx-detail")).to_contain_text("FAILS")
    tops = [page.locator(part).bounding_box()["y"] for part in (".summary", ".ifcx", ".downloads")]
    assert tops == sorted(tops)
    assert_fit(page)

    ifc = ifcopenshell.file.from_string(downloaded(page, "Your model, with results and bars").path().read_text())
    (beam,) = ifc.by_type("IfcBeam")
    assert (beam.Name, get_pset(beam, "StructuralDesign_Result", "Status")) == (MARKUP, "fail")
    page.locator(f".ifcx-table tr[data-id='{beam.GlobalId}']").click()
    expect(page.locator(".ifcx-detail")).to_contain_text(MARKUP)
    expect(page.locator("h1")).to_contain_text("onerror=alert(4)")
    expect(page.locator("main script, main img[src=x]")).to_have_count(0)
    settings = tomllib.loads(downloaded(page, "Project file").path().read_text(encoding="utf-8"))
    assert (settings["materials"], settings["documents"]["title"]) == ({"fc": "27,5 MPa"}, MARKUP)
    job = page.request.get(page.url.replace("#/", "api/")).json()
    links = page.locator(".downloads a[href*='/files/']").evaluate_all("(links) => links.map((a) => a.href)")
    assert {link.partition("/files/")[2] for link in links} | {"explorer.json"} == {f["name"] for f in job["files"]}

    # The job's own settings come back, and not those that were last typed.
    page.evaluate("localStorage.clear()")
    press(page, "Change and run again")
    expect(field(page, "Concrete strength")).to_have_value("27,5")
    expect(page.get_by_role("group", name="Does an earthquake act?").get_by_label("Leave it out")).to_be_checked()
    page.get_by_role("radio", name="Check Verify").check()
    press(page, "Check the model")
    expect(page.locator(".job-head")).to_contain_text("Check ·")
    press(page, "Cancel")
    expect(page.locator(".badge")).to_have_text("Cancelled")
    cancelled = page.url

    press(page, "Earlier jobs")
    expect(page.locator(".jobs .badge").first).to_have_text("Cancelled")
    assert_fit(page)
    page.locator(".jobs").get_by_role("button").first.click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.locator(".jobs .badge").first).to_have_text("Fails")
    page.goto(cancelled)
    expect(page.locator("main")).to_contain_text("There is no such job")
    forgive(page, "404")


@needs_shared
def test_a_real_model_with_a_project_file_in_spanish_on_a_phone(browser, server):
    project = GIVEN + load("IfcBeam", line="1 kN/m") + table("element", "IfcBeam", section="12x12 cm") + f"# {MARKUP}"
    with watched(browser, viewport=PHONE, locale="es-AR") as page:
        page.add_init_script(FEWER_OUTPUTS)
        page.goto(server.url)
        model = file("pórtico.ifc", (SHARED / "ifc" / "revit-rc-one-bay.ifc").read_text())
        give(page, model, file("datos.toml", project))
        expect(page.locator("pre")).to_contain_text(MARKUP)
        expect(page.get_by_label("País")).to_have_count(0)
        page.get_by_role("radio", name="Dimensionar").check()
        assert_fit(page)
        press(page, "Dimensionar el modelo")
        expect(page.locator(".badge")).to_have_text("No cumple")
        page.locator(".ifcx-table tr[data-status=fail]").first.click()
        expect(page.locator(".ifcx-detail")).to_contain_text("NO CUMPLE")
        assert_fit(page)
        ifc = downloaded(page, "Su modelo, con resultados y armaduras")
        assert ifc.suggested_filename.endswith("designed.ifc")
        assert "StructuralDesign_Result" in ifc.path().read_text()


def test_a_check_with_the_bars_in_a_further_file_shows_what_the_file_itself_set(page, server, tmp_path):
    designed(tmp_path, portal(), ONLY_GIVEN + load("IfcBeam", line="11 kN/m"), outputs="ifc")
    results = tmp_path / "model-results"
    model = ifcopenshell.open(results / "designed.ifc")
    for bar in model.by_type("IfcReinforcingBar"):
        model.remove(bar)
    page.add_init_script(FEWER_OUTPUTS)
    page.goto(server.url)
    give(page, file("bars.ifc", (results / "rebar.ifc").read_text()), file("theirs.ifc", model.to_string()))
    press(page, "Make it the main one: theirs.ifc")
    answer_the_least(page)
    page.get_by_role("radio", name="Check Verify").check()
    press(page, "Check the model")
    expect(page.locator(".job-head")).to_contain_text("with bars.ifc")
    # The file's own `assume = false` does not excuse the earthquake that the reviewer left out.
    expect(page.locator(".badge")).to_have_text("Incomplete")
    expect(page.locator(".ifcx-table tr[data-status=pass]")).to_have_count(3)
    expect(page.locator(".summary").get_by_text('line = "11 kN/m"')).to_be_visible()
    assert downloaded(page, "Your model, with results").suggested_filename.endswith("checked.ifc")


def test_the_form_guesses_nothing_tells_faults_in_place_and_is_remembered(page, server):
    page.goto(server.url)
    give(page, file("model.ifc", "never sent"))
    press(page, "Start")
    expect(page.locator(".status")).to_contain_text("Task; Country; Concrete code")
    expect(page.get_by_role("radio").first).to_be_focused()
    answer_the_least(page)
    expect(field(page, "Concrete code")).to_have_value(CODE)
    for country, live in (("Bolivia", "nb-1225002"), ("Uruguay", "unit-33")):  # two concrete codes, and none
        field(page, "Country").select_option(country)
        expect(field(page, "Live-load code")).to_have_value(live)
        expect(field(page, "Concrete code")).to_have_value("")
    field(page, "Concrete code").select_option("ehe-08")
    expect(field(page, "Concrete code")).to_have_accessible_description("This is not a code of Uruguay.")

    page.get_by_role("group", name="Does wind act?").get_by_label("It acts").check()
    field(page, "Basic speed").fill("439")
    page.keyboard.press("Tab")
    expect(field(page, "Basic speed")).to_have_attribute("aria-invalid", "true")
    press(page, "Español")
    expect(page.locator(".wrong")).to_contain_text("439 m/s está fuera del intervalo")
    expect(page.locator(".files")).to_contain_text("model.ifc")
    page.set_viewport_size(PHONE)
    assert_fit(page)
    field(page, "Velocidad básica").fill("43,9")
    field(page, "Terreno").select_option("IV")
    field(page, "Categoría").select_option("B")

    page.reload()
    expect(page.locator(".notice")).to_contain_text("sus últimas respuestas")
    text = downloaded(page, "Descargar el archivo de proyecto").path().read_text(encoding="utf-8")
    settings = tomllib.loads(text)
    assert settings["codes"] == {"concrete": "ehe-08", "live": "unit-33"}
    assert settings["wind"] == {
        "code": "unit-50-84",
        "speed": "43,9 m/s",
        "terrain": "IV",
        "category": "B",
        "form": "building",
    }
    assert "earthquake" not in settings
    absent = page.get_by_label("Declaro que no actúa").last
    absent.check()
    page.reload()
    expect(absent).not_to_be_checked()

    press(page, "Vaciar el formulario")
    expect(field(page, "País")).to_have_value("")
    give(page, file("obra.toml", text))
    press(page, "Editarlo en el formulario")
    expect(field(page, "Velocidad básica")).to_have_value("43,9")


def test_refusals(page, server):
    page.route("**/api/session*", lambda route: route.fulfill(json=route.fetch().json() | {"upload_limit": 2000}))
    page.goto(server.url)
    press(page, "Start")
    expect(page.locator(".status")).to_have_text("Add the IFC model.")
    for name, text, words in (
        ("house.rvt", "x", "Export the model to IFC"),
        ("empty.ifc", "", "The file is empty"),
        ("large.ifc", "x" * 2001, "limit of 2\u00a0kB"),
        ("wrong.toml", '[materials]\nfcc = "25 MPa"', "Did you mean 'fc'?"),
    ):
        drop(page, name, text)
        expect(page.get_by_role("alert").filter(has_text=name)).to_contain_text(words)
    give(page, file("letter.ifc", "Dear client"), file("right.toml", GIVEN))
    page.get_by_role("radio", name="Design").check()

    for answer, words in (
        (lambda route: route.fulfill(status=413, body="<h1>from a proxy</h1>"), "over this server's limit"),
        (lambda route: route.fulfill(status=429, json={"error": "", "code": "queue-full"}), "too many jobs waiting"),
        (lambda route: route.abort(), "does not answer"),
    ):
        page.route("**/api/jobs?*", answer, times=1)
        press(page, "Design the model")
        expect(page.locator(".status")).to_contain_text(words)
    held = []
    page.route("**/api/jobs?*", lambda route: held.append(route), times=1)
    press(page, "Design the model")
    expect(page.get_by_label("Sending the files")).to_be_visible()
    press(page, "Cancel")
    for route in held:
        route.abort()
    forgive(page, "413", "429", "ERR_FAILED")

    press(page, "Design the model")  # the files are still there
    expect(page.locator(".failure")).to_contain_text("letter.ifc: this is not an IFC file")
    expect(page.locator(".badge")).to_have_text("No result")
    press(page, "Español")
    expect(page.locator(".failure")).to_contain_text("letter.ifc: no es un archivo IFC")
    assert_fit(page)


def test_progress_outlasts_a_lost_server(page, server):
    job = {
        "id": "a1", "name": "tower.ifc", "inputs": {"model": "tower.ifc", "more": []}, "mode": "check", "files": [],
        "state": "queued", "ahead": 2, "created": "2025-03-01T10:00:00Z",
    }  # fmt: skip
    page.route("**/api/jobs/a1?*", lambda route: route.fulfill(body=json.dumps(job)) if job["state"] else route.abort())
    page.goto(f"{server.url}/#/jobs/a1")
    step = page.locator(".stages [aria-current=step]")
    expect(step).to_contain_text("Jobs before it: 2")
    job["state"] = None
    expect(page.locator("#connection")).to_contain_text("does not answer")
    assert_fit(page)
    job |= {"state": "running", "progress": {"stage": "design", "done": 30, "total": 120}}
    expect(page.get_by_role("progressbar", name="Checking the elements")).to_have_attribute("value", "0.25")
    expect(page.locator("#connection")).to_be_empty()
    job |= {"state": "failed", "code": "memory", "error": MARKUP}
    expect(page.locator(".failure")).to_contain_text("more memory than this server allows")
    expect(page.locator(".failure pre")).to_have_text(MARKUP)
    forgive(page, "ERR_FAILED")


def test_logging_in_by_keyboard(page, tmp_path):
    with serving(tmp_path, tokens=[TOKEN]) as server:
        page.goto(f"{server.url}/#/jobs")
        page.get_by_label("Access key").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.locator("main").get_by_role("alert")).to_have_text("This access key is not valid.")
        assert_fit(page)
        page.keyboard.type(TOKEN)
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name="Earlier jobs")).to_be_focused()
        expect(page.locator(".jobs")).to_have_text("There are no jobs yet.")
        assert TOKEN not in page.evaluate("JSON.stringify([localStorage, sessionStorage, document.cookie, location])")
        page.context.clear_cookies()  # as when it expires
        page.get_by_label("Access key").fill(TOKEN)
        page.keyboard.press("Enter")
        press(page, "Log out")
        expect(page.get_by_label("Access key")).to_be_visible()
        forgive(page, "401")
