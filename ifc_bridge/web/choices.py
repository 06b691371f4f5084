"""The options of the form. Each list is read from the table that the engine uses; only the words are here."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

from design.actions.earthquake import EARTHQUAKE_CODES, gbds
from design.actions.earthquake import cirsoc as inpres
from design.actions.live import LIVE_CODES
from design.actions.uses import USES
from design.actions.wind import WIND_CODES, cirsoc, cte, unit
from design.codes import CONCRETE_CODES
from design.codes.steel import STEEL_CODES
from design.inputs.tables import Table
from design.model.units import MPa, kPa, mm
from ifc_bridge.documents.language import Language
from ifc_bridge.documents.report.basis import code_title

Options = dict[str, str]  # by value, its label
Words = Mapping[Any, tuple[str, str]]  # by value, in English and in Spanish

# By the key that takes them.
CODES: dict[str, tuple[str, ...]] = {
    "codes.concrete": tuple(CONCRETE_CODES),
    "codes.steel": tuple(STEEL_CODES),
    "codes.live": tuple(LIVE_CODES),
    "wind.code": WIND_CODES,
    "earthquake.code": EARTHQUAKE_CODES,
}
COUNTRIES: Words = {
    "argentina": ("Argentina", "Argentina"),
    "bolivia": ("Bolivia", "Bolivia"),
    "uruguay": ("Uruguay", "Uruguay"),
    "spain": ("Spain", "España"),
    "other": ("Another country", "Otro país"),
}
# CIRSOC 302 and 303 are not named, as CIRSOC 301 hands tubes and cold-formed shapes on to them.
NATIONAL = {
    "argentina": ("cirsoc-201-05", "cirsoc-301-05", "cirsoc-101-05", "cirsoc-102-05", "cirsoc-103-13"),
    "bolivia": ("nb-1225001", "cbh-87", "nb-1225002", "nb-1225003", "gbds"),
    "uruguay": ("unit-33", "unit-50-84"),
    "spain": ("ehe-08", "cte-se-ae"),
    "other": (),
}

_EXPOSURES: Words = {
    "A": ("centre of a large city", "centro de una gran ciudad"),
    "B": ("town, suburb or woods", "zona urbana, suburbana o boscosa"),
    "C": ("open country", "campo abierto"),
    "D": ("flat coast, facing open water", "costa plana, frente a aguas abiertas"),
}
_HAZARDS: Words = {
    "I": ("little risk to life", "poco riesgo para la vida"),
    "II": ("ordinary", "construcción corriente"),
    "III": ("many people", "muchas personas"),
    "IV": ("essential", "construcción esencial"),
}
_ROUGHNESS: Words = {
    "I": ("open water, or flat and bare", "aguas abiertas, o llano despejado"),
    "II": ("flat, with low obstacles", "llano, con obstáculos bajos"),
    "III": ("suburb, small town or woods", "suburbio, pueblo o bosque"),
    "IV": ("centre of a large city", "centro de una gran ciudad"),
}
_SURROUNDINGS: Words = {
    "I": ("shore of the sea or a lake", "borde del mar o de un lago"),
    "II": ("flat country with no obstacles", "campo llano sin obstáculos"),
    "III": ("country with scattered obstacles", "campo con obstáculos aislados"),
    "IV": ("town, industry or forest", "zona urbana, industrial o forestal"),
    "V": ("centre of a large city", "centro de una gran ciudad"),
}
# For each wind code: its terrains and their words, then its categories' factors and words.
WIND_TABLES: dict[str, tuple[Iterable[str], Words, Mapping[str, float], Words]] = {
    "cirsoc-102-05": (cirsoc.PROFILE, _EXPOSURES, cirsoc.IMPORTANCE, _HAZARDS),
    "nb-1225003": (cirsoc.PROFILE, _EXPOSURES, cirsoc.IMPORTANCE, _HAZARDS),
    "unit-50-84": (unit.PROFILE, _ROUGHNESS, unit.SAFETY, {}),
    "cte-se-ae": (cte.PROFILE, _SURROUNDINGS, {}, {}),
}
_GROUNDS = (
    ("hard rock", "roca dura"),
    ("rock", "roca"),
    ("very dense soil or soft rock", "suelo muy denso o roca blanda"),
    ("stiff soil", "suelo firme"),
    ("soft soil", "suelo blando"),
)
# For each earthquake code: its title, its soils from the hardest, and its categories' factors.
QUAKE_TABLES: dict[str, tuple[str, Iterable[str], Mapping[str, float]]] = {
    "cirsoc-103-13": (inpres.CirsocSite.title, inpres.SOILS, inpres.IMPORTANCE),
    "gbds": (gbds.GbdsSite.title, gbds.SOILS, gbds.IMPORTANCE),
}
_WORDS: Words = {
    "building": ("Clad building", "Edificio con cerramientos"),
    "open": ("Open", "Abierto"),
    "canopy": ("Free-standing roof", "Cubierta aislada"),
    "enclosed": ("Enclosed", "Cerrado"),
    "partial": ("Partly enclosed", "Parcialmente cerrado"),
    "concrete-frame": ("Concrete frames", "Pórticos de hormigón"),
    "steel-frame": ("Steel frames", "Pórticos de acero"),
    "eccentric-braces": ("Eccentric braces", "Arriostramientos excéntricos"),
    "other": ("Another system", "Otro sistema"),
    "spectral": ("Modal spectral", "Modal espectral"),
    "static": ("Equivalent static", "Estático equivalente"),
    "lrfd": ("LRFD", "LRFD"),
    "asd": ("ASD", "ASD"),
    "es": ("Español", "Español"),
    "en": ("English", "English"),
    "si": ("kN, MPa", "kN, MPa"),
    "kgf": ("tf, kgf/cm²", "tf, kgf/cm²"),
    "existing": ("Those drawn by the author", "Las que dibujó el autor"),
    "designed": ("Those that ifc-bridge designed", "Las que dimensionó ifc-bridge"),
}


def worded(values: Iterable[str], say: Language) -> Options:
    return {value: say(*_WORDS.get(value, (value, value))) for value in values}


def literals(table: type[Table], key: str, say: Language) -> Options:
    """What the table's own annotation allows."""
    allowed = get_args(table.model_fields[key].annotation)
    return worded((value for own in allowed for value in get_args(own) or [own] if isinstance(value, str)), say)


def title_of(code: str, say: Language) -> str:
    return say.told(QUAKE_TABLES[code][0]) if code in QUAKE_TABLES else code_title(code)


def codes(key: str, say: Language) -> Options:
    homes = {code: f" ({say(*COUNTRIES[country])})" for country, own in NATIONAL.items() for code in own}
    return {code: title_of(code, say) + homes.get(code, "") for code in CODES[key]}


def own_codes(country: str) -> dict[str, list[str]]:
    return {key: [code for code in known if code in NATIONAL[country]] for key, known in CODES.items()}


def uses(code_id: str | None, say: Language) -> Options:
    def label(use: str) -> str:
        load = LIVE_CODES[code_id].load(use) if code_id else None
        name = say.opening(use if say.code == "es" else use.replace("-", " "))
        return name if load is None else f"{name} ({say.number(load / kPa)} kN/m²)"

    return dict(sorted(((use, label(use)) for use in USES), key=lambda option: option[1]))


def exposures(code_id: str, say: Language) -> Options:
    found = {}
    for name, asks in CONCRETE_CODES[code_id].environments.items():
        cover = f", {say('cover', 'recubrimiento')} {say.number(asks.cover / mm)} mm" * (asks.cover > 0)
        found[name] = f"{name} (f'c ≥ {say.number(asks.fc / MPa)} MPa{cover})"
    return found


def terrains(code_id: str, say: Language) -> Options:
    names, words, _, _ = WIND_TABLES[code_id]
    return {name: f"{name}: {say(*words[name])}" for name in names}


def wind_categories(code_id: str, say: Language) -> Options:
    _, _, factors, words = WIND_TABLES[code_id]
    labels = {name: f"{name}: {say(*words[name])}" if words else name for name in factors}
    return {name: f"{label} (× {say.number(factors[name], 2)})" for name, label in labels.items()}


def zones(say: Language) -> Options:
    return {str(zone): f"{zone} (as = {say.number(row[0], 2)} g)" for zone, row in inpres.ZONES.items()}


def systems(say: Language) -> Options:
    return worded(inpres.SYSTEMS, say)


def soils(code_id: str, say: Language) -> Options:
    return {name: f"{name}: {say(*words)}" for name, words in zip(QUAKE_TABLES[code_id][1], _GROUNDS, strict=True)}


def quake_categories(code_id: str, say: Language) -> Options:
    return {name: f"{name} (× {say.number(factor, 1)})" for name, factor in QUAKE_TABLES[code_id][2].items()}
