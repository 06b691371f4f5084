"""What the form asks, in its order. The page draws these, and knows nothing of codes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from design.actions.earthquake import Earthquake
from design.actions.wind import Wind
from design.codes import CONCRETE_CODES
from design.model.units import MPa
from ifc_bridge.api import BARS
from ifc_bridge.documents.language import Language
from ifc_bridge.project import Codes
from ifc_bridge.project_documents import Documents
from ifc_bridge.web import choices
from ifc_bridge.web.choices import CODES, Options

FROM_ROOMS = "from-rooms"
STRESS, PRESSURE, LEVEL = ("MPa", "kgf/cm²"), ("kPa", "kgf/cm²", "tf/m²", "MPa"), ("m",)


@dataclass(frozen=True)
class Question:
    """`name` is "table.key" of the project file. One with no point is not written there.

    "@code" after it keeps each code's answer apart, since terrain II or a basic speed means another thing in each.
    Questions of one name are never asked together.
    """

    name: str
    label: str
    kind: Literal["select", "cards", "number", "text", "flag"] = "select"
    options: Options = field(default_factory=dict)
    details: Options = field(default_factory=dict)  # under each card
    units: tuple[str, ...] = ()
    hint: str = ""
    blank: str = ""  # what no answer means
    default: str = ""
    needed: bool = False
    rare: bool = False  # folded away
    when: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the answers that call for it

    @property
    def place(self) -> tuple[str, str]:
        table, _, key = self.name.partition("@")[0].rpartition(".")
        return table, key


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    questions: list[Question]
    of_project: bool = True  # a project file takes its place


def sections(say: Language) -> list[Section]:
    return [
        Section("task", say("What to do", "Qué hacer"), list(_task(say)), of_project=False),
        Section("codes", say("Country, codes and use", "País, normas y uso"), list(_codes(say))),
        Section("materials", say("Materials", "Materiales"), list(_materials(say))),
        Section("wind", say("Wind", "Viento"), list(_action("wind", say))),
        Section("earthquake", say("Earthquake", "Sismo"), list(_action("earthquake", say))),
        Section("soil", say("Soil and foundations", "Suelo y fundaciones"), list(_soil(say))),
        Section("documents", say("Documents", "Documentos"), list(_documents(say))),
    ]


def _task(say: Language) -> Iterator[Question]:
    modes = {"check": say("Check", "Verificar"), "design": say("Design", "Dimensionar")}
    details = {
        "check": say(
            "Verify the sections and the bars that the files already hold. Nothing is changed.",
            "Verifica las secciones y las armaduras que ya tienen los archivos. No cambia nada.",
        ),
        "design": say(
            "Size the reinforcement, verify it, and produce drawings and bar schedules.",
            "Calcula las armaduras, las verifica y genera planos y planillas.",
        ),
    }
    yield Question("mode", say("Task", "Tarea"), "cards", modes, details, needed=True)
    yield Question(
        "bars",
        say("Bars to check", "Armaduras a verificar"),
        options=choices.worded(BARS, say),
        blank=say("Those that there are", "Las que haya"),
        hint=say("Needed where the files hold both kinds.", "Necesario si los archivos tienen de las dos clases."),
        rare=True,
        when={"mode": ("check",)},
    )
    label = say("Ignore the settings stored in the model", "Ignorar los ajustes guardados en el modelo")
    hint = say("Otherwise they fill in what you leave empty.", "Si no, completan lo que usted deje vacío.")
    yield Question("ignore_stored", label, "flag", hint=hint, rare=True)
    label = say("Ignore the file's own analysis model", "Ignorar el modelo analítico del archivo")
    hint = say("It is built again from the solids.", "Se construye de nuevo a partir de los sólidos.")
    yield Question("physical", label, "flag", hint=hint, rare=True)


def _codes(say: Language) -> Iterator[Question]:
    countries = {name: say(*words) for name, words in choices.COUNTRIES.items()}
    yield Question("country", say("Country", "País"), options=countries, needed=True)
    label, blank = say("Concrete code", "Norma de hormigón"), say("None: not checked", "Ninguna: no se verifica")
    yield Question("codes.concrete", label, options=choices.codes("codes.concrete", say), blank=blank)
    label = say("Steel code", "Norma de acero")
    yield Question("codes.steel", label, options=choices.codes("codes.steel", say), blank=blank)
    label, methods = say("Method for steel", "Método para el acero"), choices.literals(Codes, "steel_method", say)
    when = {"codes.steel": ("aisc-360-16",)}
    yield Question("codes.steel_method", label, options=methods, default=Codes().steel_method, when=when)
    label = say("Live-load code", "Norma de sobrecargas")
    yield Question("codes.live", label, options=choices.codes("codes.live", say), needed=True)
    by_rooms = {FROM_ROOMS: say("By the rooms' names; else dwelling", "Según los locales; si no, vivienda")}
    hint = say("A room whose name tells its use keeps that use.", "Un local cuyo nombre indica su uso lo conserva.")
    for code in ("", *CODES["codes.live"]):
        label, uses = say("Use of the floors", "Uso de los pisos"), by_rooms | choices.uses(code, say)
        yield Question("loads.use", label, options=uses, hint=hint, needed=True, when={"codes.live": (code,)})


def _materials(say: Language) -> Iterator[Question]:
    unsaid = say(
        "Where the model gives none. If empty, that of an earlier run on it, or {}.",
        "Donde el modelo no lo indique. Si se deja vacío, el de un cálculo anterior del modelo, o {}.",
    )
    for code_id, code in CONCRETE_CODES.items():
        when = {"codes.concrete": (code_id,)}
        for name, label, value in (
            ("materials.fc", say("Concrete strength, f'c", "Resistencia del hormigón, f'c"), code.default_fc),
            ("materials.fy", say("Yield strength of the bars, fy", "Fluencia de las armaduras, fy"), code.default_fy),
        ):
            hint = unsaid.format(f"{say.number(value / MPa)} MPa")
            yield Question(name, label, "number", units=STRESS, hint=hint, when=when)
        label, blank = say("Class of exposure", "Clase de exposición"), say("Sheltered", "Ambiente protegido")
        exposures = choices.exposures(code_id, say)
        yield Question(f"service.exposure@{code_id}", label, options=exposures, blank=blank, when=when)
    label, any_code = say("Clear cover", "Recubrimiento libre"), {"codes.concrete": CODES["codes.concrete"]}
    hint = say("If empty, by the code and the exposure.", "Si se deja vacío, según la norma y la exposición.")
    yield Question("materials.cover", label, "number", units=("mm", "cm"), hint=hint, when=any_code)
    label = say("Yield strength of steel members, fy", "Fluencia de los perfiles, fy")
    hint = say("Where the model gives no grade.", "Donde el modelo no indique la calidad.")
    yield Question("steel.fy", label, "number", units=STRESS, hint=hint, when={"codes.steel": CODES["codes.steel"]})


def _action(table: str, say: Language) -> Iterator[Question]:
    ways = {
        "site": say("It acts", "Actúa"),
        "none": say("I declare it absent", "Declaro que no actúa"),
        "unknown": say("Leave it out for now", "Omitirlo por ahora"),
    }
    details = {
        "site": say("Give the code and the site.", "Indique la norma y el sitio."),
        "none": say(
            "You answer for it, and the report says so. The structure can pass.",
            "Bajo su responsabilidad, y así consta en la memoria. La estructura puede cumplir.",
        ),
        "unknown": say(
            "The verdict is “incomplete” at best, unless the model's own loads or settings settle it.",
            "El dictamen será, como mucho, «incompleto», salvo que lo resuelvan las cargas o ajustes del modelo.",
        ),
    }
    label = say("Does wind act?", "¿Actúa el viento?")
    if table == "earthquake":
        label = say("Does an earthquake act?", "¿Actúa el sismo?")
    yield Question(table, label, "cards", ways, details, needed=True)
    key, acts = f"{table}.code", {table: ("site",)}
    yield Question(key, say("Code", "Norma"), options=choices.codes(key, say), needed=True, when=acts)
    label = say("Elevation of the ground", "Cota del terreno")
    ground = Question("ground", label, "number", units=LEVEL, hint=_in_the_model(say), rare=True)
    for code in CODES[key]:
        for own in (*(_wind if table == "wind" else _earthquake)(code, say), ground):
            yield replace(own, name=f"{table}.{own.name}@{code}", when={**acts, key: (code,), **own.when})


def _in_the_model(say: Language) -> str:
    return say("In the model's own coordinates.", "En las coordenadas del modelo.")


def _wind(code: str, say: Language) -> Iterator[Question]:
    hint = {
        "unit-50-84": say("43.9 m/s on the coast, 37.5 inland.", "43,9 m/s en la costa, 37,5 en el interior."),
        "cte-se-ae": say("26, 27 or 29 m/s, by zone.", "26, 27 o 29 m/s, según la zona."),
    }.get(code, say("From the code's map.", "Según el mapa de la norma."))
    yield Question(
        "speed", say("Basic speed", "Velocidad básica"), "number", units=("m/s", "km/h"), hint=hint, needed=True
    )
    yield Question("terrain", say("Terrain", "Terreno"), options=choices.terrains(code, say), needed=True)
    if categories := choices.wind_categories(code, say):
        yield Question("category", say("Category", "Categoría"), options=categories, needed=True)
    forms = choices.literals(Wind, "form", say) | {"open": say("Unclad frame", "Estructura sin cerramientos")}
    yield Question("form", say("Kind of structure", "Tipo de estructura"), options=forms, default="building")
    if code in ("cirsoc-102-05", "nb-1225003"):
        label, enclosures = say("Enclosure", "Cerramiento"), choices.literals(Wind, "enclosure", say)
        yield Question(
            "enclosure", label, options=enclosures, default="enclosed", when={f"wind.form@{code}": ("building",)}
        )
    if code != "cte-se-ae":
        yield _topography(say)
    if code == "unit-50-84":
        hint = say("Figure 8.2. If empty, 1.", "Figura 8.2. Si se deja vacío, 1.")
        yield Question("gamma", say("Shape factor, γ", "Factor de forma, γ"), "number", hint=hint, rare=True)


def _topography(say: Language) -> Question:
    label, hint = say("Topographic factor, Kt", "Factor topográfico, Kt"), say("If empty, 1.", "Si se deja vacío, 1.")
    return Question("Kt", label, "number", hint=hint, rare=True)


def _earthquake(code: str, say: Language) -> Iterator[Question]:
    is_bolivian = code == "gbds"
    if is_bolivian:
        label = say("Peak ground acceleration, S0", "Aceleración máxima del suelo, S0")
        yield Question("S0", label, "number", hint=say("In g: 0.1 for 10 %.", "En g: 0,1 para el 10 %."), needed=True)
    else:
        yield Question("zone", say("Seismic zone", "Zona sísmica"), options=choices.zones(say), needed=True)
    yield Question("soil", say("Class of the site", "Clase de sitio"), options=choices.soils(code, say), needed=True)
    label = say("Importance of the building", "Importancia de la construcción")
    yield Question("category", label, options=choices.quake_categories(code, say), needed=True)
    hint = say("Above 1.5 it counts on ductile detailing.", "Por encima de 1,5 requiere un detallado dúctil.")
    yield Question("R", say("Reduction factor, R", "Factor de reducción, R"), "number", hint=hint, needed=True)
    if is_bolivian:
        hint = say(
            "A share of the storey's height, such as 0.01. If empty, drift is not checked.",
            "Fracción de la altura del piso, como 0,01. Si se deja vacío, la deriva no se verifica.",
        )
        yield Question("drift_limit", say("Limit on drift", "Límite de deriva"), "number", hint=hint)
        yield _topography(say)
    else:
        label = say("Structural system", "Sistema estructural")
        yield Question("system", label, options=choices.systems(say), default="other")
    label = say("Amplification of drift, Cd", "Amplificación de la deriva, Cd")
    yield Question(
        "Cd", label, "number", hint=say("If empty, it follows from R.", "Si se deja vacío, se deduce de R."), rare=True
    )
    methods = choices.literals(Earthquake, "method", say)
    yield Question("method", say("Method", "Método"), options=methods, default="spectral", rare=True)


def _soil(say: Language) -> Iterator[Question]:
    label = say("Allowable pressure", "Tensión admisible")
    hint = say("If empty, footings and rafts are not checked.", "Si se deja vacío, no se verifican zapatas ni plateas.")
    yield Question("soil.allowable", label, "number", units=PRESSURE, hint=hint)
    label = say("Allowable load on one pile", "Carga admisible de un pilote")
    hint = say("If empty, piles are not checked.", "Si se deja vacío, no se verifican los pilotes.")
    yield Question("piles.allowable", label, "number", units=("kN", "tf"), hint=hint)
    label = say("Propose footings where the model has none", "Proponer zapatas donde el modelo no las tenga")
    yield Question(
        "foundations.propose", label, "flag", when={"mode": ("design",), "codes.concrete": CODES["codes.concrete"]}
    )
    label = say("Elevation of the ground", "Cota del terreno")
    yield Question("soil.level", label, "number", units=LEVEL, hint=_in_the_model(say), rare=True)
    label, hint = (
        say("Depth of the water table", "Profundidad del nivel freático"),
        say("Under the ground.", "Bajo el terreno."),
    )
    yield Question("soil.water", label, "number", units=LEVEL, hint=hint, rare=True)


def _documents(say: Language) -> Iterator[Question]:
    label, languages = (
        say("Language of the results", "Idioma de los resultados"),
        choices.literals(Documents, "language", say),
    )
    yield Question("documents.language", label, options=languages, default=say.code)
    units = choices.literals(Documents, "units", say)
    yield Question("documents.units", say("Units", "Unidades"), options=units, default=Documents().units)
    hint = say("If empty, that of the model.", "Si se deja vacío, el del modelo.")
    yield Question("documents.title", say("Name of the project", "Nombre del proyecto"), "text", hint=hint)
    yield Question("documents.place", say("Place", "Ubicación"), "text", rare=True)
    yield Question("documents.client", say("Client", "Comitente"), "text", rare=True)
    yield Question("documents.engineer", say("Engineer", "Ingeniero"), "text", rare=True)
    label, papers = say("Paper of the drawings", "Papel de los planos"), choices.literals(Documents, "paper", say)
    yield Question(
        "documents.paper", label, options=papers, default=Documents().paper, rare=True, when={"mode": ("design",)}
    )
