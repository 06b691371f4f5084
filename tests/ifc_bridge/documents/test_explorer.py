"""report.html, opened from the disk in Chromium. Places on the screen are found from the model's known outline."""

import re

import numpy as np
import pytest

import ifc_bridge
from sample_models.authoring import Building
from tests.browser import PHONE, watched
from tests.explorer import Explorer, has_colour
from tests.helpers import CODE, ONLY_GIVEN, load, named, portal, saved

HOSTILE, UPPER, CASE = "</script><b>", "<img src=x onerror=alert(1)>", "<!--<script>"
LEFT, RIGHT, TOP = -0.15, 6.15, 6.0  # the outline in x and z
RED, YELLOW, GREEN, BAR = "#c80000", "#ffe14d", "#0b7a43", "#3a2f28"
BLUES = {0.5: "#b5dcf7", 0.75: "#6fb1ea", 0.9: "#377bd4", 1: "#1c449c"}
PLACES = {"C1": (0, 1.5), "C2": (6, 1.5), "C3": (0, 4.5), HOSTILE: (6, 4.5), "V1": (3, 2.85), "V2": (3, 5.75)}


@pytest.fixture(scope="module")
def designed(tmp_path_factory):
    """Two storeys in the plane y = 0. V1 is too slight for its load, and V2 is of timber."""
    folder, building = tmp_path_factory.mktemp("explorer"), Building()
    building.storeys = {"Ground": 0.0, UPPER: 3.0}
    for name, x, low in (("C1", 0, 0), ("C2", 6, 0), ("C3", 0, 3), (HOSTILE, 6, 3)):
        building.column(name, x, 0, low, low + 3, 0.3, 0.3)
    building.beam("V1", (0.15, 0), (5.85, 0), 3, 0.15, 0.3, storey="Ground")
    building.beam("V2", (0.15, 0), (5.85, 0), 6, 0.2, 0.5, storey=UPPER, material="Madera")
    project = ONLY_GIVEN + load("Name=V1", line="22 kN/m")
    project += load("Name=C3", CASE, "wind", line="1 kN/m", direction=[1, 0, 0])
    results = ifc_bridge.design(saved(folder, building, project), code=CODE, lang="en", outputs="report")
    assert [named(results, name).status for name in ("C3", "V1", "V2")] == ["pass", "fail", "not-checked"]
    return results, folder / "model-results" / "report.html"


class Elevation(Explorer):
    def __init__(self, page, report):
        super().__init__(page, report)
        self.press("Front")
        left, top, right, bottom = self.box()
        self.per_metre, self.corner = (right - left) / (RIGHT - LEFT), (left, bottom)
        assert (bottom - top) / self.per_metre == pytest.approx(TOP, rel=0.01)

    def at(self, x, z):
        return round(self.corner[0] + (x - LEFT) * self.per_metre), round(self.corner[1] - z * self.per_metre)

    def around(self, pixels, x, z, reach=0):
        column, row = self.at(x, z)
        return pixels[row - reach : row + reach + 1, column - reach : column + reach + 1]


@pytest.fixture(scope="module")
def tab(browser):
    """One for most tests, as a new one takes a second."""
    with watched(browser) as page:
        yield page


@pytest.fixture
def page(tab):
    yield tab
    faults, tab.faults[:] = tab.faults[:], []
    assert not faults


@pytest.fixture
def front(page, designed):
    return Elevation(page, designed[1])


def test_each_element_has_its_colour_and_nothing_is_fetched(page, designed):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    front = Elevation(page, designed[1])
    pixels = front.pixels()
    for name, place in PLACES.items():
        own = named(designed[0], name)
        colour = {"fail": RED, "not-checked": YELLOW}.get(own.status)
        colour = colour or next(blue for limit, blue in BLUES.items() if own.utilisation <= limit)
        seen = front.around(pixels, *place)
        assert [other for other in (RED, YELLOW, *BLUES.values()) if has_colour(seen, other).all()] == [colour], name
    assert (front.around(pixels, 3, 1.5) == 255).all()
    assert "≤ 0.50≤ 0.75≤ 0.90≤ 1.00not checkedFAILS" in page.text_content(".ifcx-legend")
    assert [url for url in requests if not url.startswith("data:")] == [designed[1].as_uri()]


def test_a_click_selects_what_is_there_and_shows_its_calculation(front, designed):
    for name, place in PLACES.items():
        front.click(front.at(*place))
        assert front.selected() == [name]
    front.detail.get_by_text("Reason:").wait_for()
    assert "V2 · Beam not checked" in front.detail.inner_text()
    front.click(front.at(*PLACES["V1"]))
    front.detail.get_by_text("Cure:").wait_for()
    beam, text = named(designed[0], "V1"), front.detail.inner_text()
    assert all(check.name in text.lower() for check in beam.checks)
    # The report works out the same beam, as the worst of its group.
    steps = front.detail.locator("h4:text('Step by step') ~ .table").first.locator("tr").all_text_contents()
    assert len(steps) > 2 and set(steps) <= set(front.page.locator("body > .table tr").all_text_contents())
    assert steps[-1].count(f"ratio {np.ceil(100 * beam.utilisation) / 100:.2f}") == 1
    front.click(front.at(3, 1.5))
    assert front.selected() == []


def test_a_row_marks_its_element_in_the_view(front):
    before = front.pixels()
    front.row("C2").click()
    rows, columns = np.nonzero((front.pixels() != before).any(axis=2))
    corners = [columns.min(), rows.max(), columns.max(), rows.min()]
    assert corners == pytest.approx([*front.at(5.85, 0), *front.at(6.15, 3)], abs=14)  # the ring is 22 pixels across
    front.detail.get_by_label("Only this element").check()
    front.press("Front")
    left, top, right, bottom = front.box()
    assert (bottom - top - 5) / (right - left - 5) == pytest.approx(10, rel=0.1)  # less its outline
    front.page.keyboard.press("Escape")
    assert np.array_equal(front.pixels(), before)


def test_the_filters_act_on_view_and_table(front):
    front.choose("status", "FAILS")
    pixels = front.pixels()
    assert "V1" in front.column("tag") and set(front.column("status")) == {"FAILS"}
    assert has_colour(pixels, RED).any() and (front.around(pixels, *PLACES["V2"]) == 255).all()
    front.click(front.at(*PLACES["V2"]))
    assert front.selected() == []
    front.choose("status", "Any status")
    front.choose("storey", UPPER)
    pixels, (left, top, right, bottom) = front.pixels(), front.box()
    assert sorted(front.column("tag")) == [HOSTILE, "C3", "V2"]
    assert has_colour(pixels, YELLOW).any() and not has_colour(pixels, RED).any()
    assert (bottom - top) / (right - left) == pytest.approx(3 / 6.3, rel=0.02)
    front.page.fill(".ifcx [name=search]", "v2")
    assert front.column("tag") == ["V2"]
    front.choose("role", "Column")
    assert front.rows.count() == 0 and "No element fits" in front.page.text_content(".ifcx-pager")


def test_bars_lie_inside_the_concrete_and_the_graph_on_its_axes(front):
    front.press("Bars")
    pixels = front.pixels()
    columns = np.flatnonzero(has_colour(pixels, BAR)[front.at(0, 5)[1] : front.at(0, 4)[1]].any(axis=0))
    xs = LEFT + (columns - front.corner[0]) / front.per_metre
    assert xs.min() == pytest.approx(-0.12, abs=0.03) and xs.max() == pytest.approx(6.12, abs=0.03)
    assert not has_colour(front.around(pixels, *PLACES["V2"], 12), BAR).any()
    front.press("Analytical model")
    pixels = front.pixels()
    assert all(has_colour(front.around(pixels, x, 0, 2), GREEN).all() for x in (0, 6))
    assert has_colour(front.around(pixels, 3, 2.85, 2), RED).any()
    assert (front.around(pixels, 3, 5.92) == 255).all()  # within the beam, and off its axis
    assert front.page.text_content(".ifcx-legend").endswith("FAILSfixedhinge (seen from near)")
    front.click(front.at(*PLACES["V1"]))
    assert front.selected() == ["V1"]


def test_the_deformed_shape_is_drawn_at_the_scale_that_it_states(front, designed):
    def scale():
        front.settle()
        return float(re.sub(r"\s", "", re.search(r"× ([\d\s]+)", front.page.text_content(".ifcx-scale"))[1]))

    def moved(case, select):
        """In the model's metres, the middle of what is drawn in colour within a window."""
        front.choose("shape", case)
        pixels = front.pixels()
        (left, top), (right, bottom) = (front.at(*corner) for corner in select)
        rows, columns = np.nonzero(np.ptp(pixels[top : bottom + 1, left : right + 1], axis=2) > 60)
        place = np.array([left + columns.mean() - front.corner[0], front.corner[1] - top - rows.mean()])
        return place / front.per_metre + [LEFT, 0]

    largest = {case.name: case.max_displacement for case in designed[0].load_cases}
    front.drag(0, 20, button="right")  # once the user has moved the camera, no layer moves it
    front.drag(0, -20, button="right")
    front.press("Deformed shape")
    z = moved("L (live)", [(3, 4), (3, 0.5)])[1]
    assert 2.85 - z == pytest.approx(largest["L"] * scale(), abs=0.03) and z < 2.6
    x = moved(f"{CASE} (wind)", [(4, 5.2), (8, 5.2)])[0]
    assert 0.7 < (x - 6) / (largest[CASE] * scale()) < 1  # a little below the top, which moves most
    usual = scale()
    front.page.locator(".ifcx [name=scale]").press("ArrowLeft")
    assert scale() < usual
    assert moved(f"{CASE} (wind)", [(4, 5.2), (8, 5.2)])[0] - 6 == pytest.approx((x - 6) * scale() / usual, abs=0.03)


def test_the_camera_follows_mouse_and_keys(front):
    start = front.box()
    front.drag(30, -10, button="right")
    assert front.box() - start == pytest.approx([30, -10, 30, -10], abs=1)
    front.canvas.press("Home")
    assert front.box() == pytest.approx(start)
    front.canvas.hover(position={"x": float(start[0]), "y": float(start[3])})
    front.page.mouse.wheel(0, 200)
    smaller = front.box()
    assert smaller[[0, 3]] == pytest.approx(start[[0, 3]], abs=2) and smaller[2] < start[2] - 50
    front.canvas.press("Home")
    front.drag(150, 0)  # 60°
    assert np.ptp(front.box()[::2]) / front.per_metre == pytest.approx(6.3 / 2 + 0.3 * 0.866, rel=0.02)
    assert front.selected() == []
    for _ in range(6):
        front.canvas.press("ArrowLeft")
    assert front.box() == pytest.approx(start, abs=1)


def test_the_table_sorts_and_is_walked_by_keys(front, designed):
    assert front.column("status")[0] == "FAILS"
    ratios = {own.tag: own.utilisation or -1 for own in designed[0].elements}
    front.press("Ratio")
    assert [ratios[tag] for tag in front.column("tag")] == pytest.approx(sorted(ratios.values())[::-1], abs=1e-4)
    front.press("Tag")
    assert front.column("tag") == [HOSTILE, "C1", "C2", "C3", "V1", "V2"]
    front.page.keyboard.press("Enter")
    assert front.column("tag") == ["V2", "V1", "C3", "C2", "C1", HOSTILE]
    assert front.page.get_attribute("th[data-column=tag]", "aria-sort") == "descending"
    front.rows.first.focus()
    for key, tag in (("Enter", "V2"), ("ArrowDown", "V1"), ("End", HOSTILE), ("ArrowUp", "C1")):
        front.page.keyboard.press(key)
        assert front.selected() == [tag]


def test_names_stay_text_and_no_other_script_runs(front):
    front.row(HOSTILE).click()
    front.detail.get_by_text(UPPER).wait_for()
    assert front.detail.locator("h3").inner_text().startswith(HOSTILE)
    assert front.page.locator("img").count() == 0 and front.page.locator("script").count() == 2
    add = "document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = true'}))"
    with front.page.expect_console_message():
        front.page.evaluate(add)
    assert front.page.evaluate("window.ran") is None
    assert "Content Security Policy" in front.page.faults.pop()


def test_a_slow_driver_gets_a_sketch_in_motion_and_nothing_at_rest(front):
    front.canvas.evaluate("""canvas => {
        const gl = canvas.getContext("webgl2"), draw = gl.drawElements.bind(gl);
        gl.getSyncParameter = () => ((window.asked = true), gl.UNSIGNALED);
        gl.drawElements = (...given) => (window.calls++, draw(...given));
    }""")
    front.press("Bars")
    whole = front.pixels()
    front.page.wait_for_function("() => window.asked")
    front.page.evaluate("window.calls = 0")
    front.settle()
    assert front.page.evaluate("window.calls") == 0
    front.canvas.hover(position={"x": 100, "y": 100})
    front.page.mouse.down(button="right")
    for x in (140, 100):
        front.canvas.hover(position={"x": x, "y": 100})
    front.page.wait_for_function("width => document.querySelector('canvas').width < width", arg=whole.shape[1])
    front.page.mouse.up(button="right")
    assert np.abs(front.pixels() - whole).mean() < 0.01


def test_the_view_comes_back_when_the_graphics_do(front):
    before = front.pixels()
    front.canvas.evaluate("""canvas => new Promise(done => {
        const driver = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
        canvas.addEventListener("webglcontextlost", () => setTimeout(() => driver.restoreContext()));
        canvas.addEventListener("webglcontextrestored", done);
        driver.loseContext();
    })""")
    assert np.array_equal(front.pixels(), before)


def test_a_phone_taps_and_pinches(browser, designed):
    with watched(browser, viewport=PHONE, has_touch=True, is_mobile=True) as page:
        front = Elevation(page, designed[1])
        x, y = front.at(*PLACES["V1"])
        front.canvas.tap(position={"x": x, "y": y})
        front.detail.get_by_text("Cure:").wait_for()
        assert front.selected() == ["V1"]
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert page.locator(".ifcx-rows, .ifcx-detail .table").evaluate_all(
            "nodes => nodes.slice(0, 2).every(node => node.scrollWidth <= node.clientWidth)"
        )
        front.press("Checks")
        assert front.detail.bounding_box()["y"] == pytest.approx(0, abs=1)
        front.press("Clear the selection")
        front.canvas.scroll_into_view_if_needed()
        box, screen = front.canvas.bounding_box(), page.context.new_cdp_session(page)
        for kind, gap in (("touchStart", 100), ("touchMove", 75), ("touchMove", 50), ("touchEnd", 0)):
            fingers = [{"x": box["x"] + x + side * gap, "y": box["y"] + y} for side in (-1, 1) if gap]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        assert np.ptp(front.box()[::2]) / front.per_metre == pytest.approx(6.3 / 2, rel=0.03)
        assert front.selected() == []


def test_without_webgl_the_table_still_works(browser, designed):
    with watched(browser) as page:
        page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
        explorer = Explorer(page, designed[1])
        assert "no 3D view" in page.inner_text(".ifcx-notice")
        explorer.choose("storey", "Ground")
        assert sorted(explorer.column("tag")) == ["C1", "C2", "V1"]
        explorer.row("V1").click()
        explorer.detail.get_by_text("Cure:").wait_for()


def test_the_report_reads_without_scripts_and_prints_without_the_explorer(browser, page, designed):
    Explorer(page, designed[1])
    page.emulate_media(media="print")
    printed = page.is_visible("#application"), page.is_visible(".banner")
    page.emulate_media(media="screen")
    assert printed == (False, True)
    with watched(browser, java_script_enabled=False) as page:
        page.goto(designed[1].as_uri())
        text = page.inner_text("body")
        assert "The structure FAILS" in text and "Annex: all the elements" in text and "Explore" not in text


def test_a_check_says_what_an_element_would_need_in_the_report_s_language_and_units(page, tmp_path):
    model = saved(tmp_path, portal(), ONLY_GIVEN + load("IfcBeam", line="10 kN/m"))
    results = ifc_bridge.check(model, code=CODE, lang="es", units="kgf", outputs="report")
    explorer = Explorer(page, tmp_path / "model-results" / "report.html")
    assert page.locator(".ifcx-tabs button").all_text_contents() == ["Elementos", "Modelo analítico", "Deformada"]
    explorer.row("V1").click()
    explorer.detail.get_by_text("Armadura que necesitaría:").wait_for()
    moment = named(results, "V1").envelope["My"][1] / 9806.65
    assert f"{moment:.1f}".replace(".", ",") in explorer.detail.locator("tr", has_text="My (tf·m)").inner_text()


def test_an_analysis_of_many_elements_is_coloured_by_kind_and_paged(page, tmp_path):
    building = Building()
    for number in range(105):
        building.column(f"C{number + 1}", number % 15, number // 15, 0, 3, 0.3, 0.3)
    ifc_bridge.analyze(saved(tmp_path, building, ONLY_GIVEN), lang="en", outputs="report")
    explorer = Explorer(page, tmp_path / "model-results" / "report.html")
    assert page.text_content(".ifcx-legend") == "Columns"
    assert explorer.rows.count() == 100 and explorer.column("ratio") == []
    explorer.press("Plan")
    _, top, right, _ = explorer.box()
    explorer.click((right - 4, top + 4))
    assert explorer.selected() == ["C105"] and page.text_content(".ifcx-pager span") == "101–105 of 105"
    explorer.detail.get_by_text("Forces over the combinations").wait_for()
    assert "C105" in explorer.detail.inner_text()
    explorer.press("Previous rows")
    assert explorer.column("tag")[:3] == ["C1", "C2", "C3"]
