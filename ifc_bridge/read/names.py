"""What a name says about a material."""

import re
import unicodedata

from design.model.materials import MaterialKind
from design.model.units import MPa, kN

KGF_CM2, KSI = 98066.5, 6.894757 * MPa

# In order of precedence: a "concrete block" is masonry, and "steel-reinforced concrete" is concrete.
_WORDS: tuple[tuple[MaterialKind, str], ...] = (
    ("other", r"neopren|rubber|goma|borracha|polystyr|poliestireno|isopor|\b[ex]ps\b"),
    ("masonry", r"mason|brick|block|ladrillo|mampost|bloque|bloco|alvenaria|tijolo|mauerwerk|ziegel"
                r"|kalksand|sand-lime|porenbeton|\bcmu\b|adobe|砖|砌|レンガ|ブロック"),
    ("concrete", r"concret|hormig|beton|betao|calcestruzzo|混凝土|コンクリート|\bh°? ?a°"),
    ("masonry", r"stone\b|piedra|\bpedra|travertin|marble|marmo[lr]|granit"),
    ("other", r"alumin"),
    ("steel", r"steel|acero|\baco\b|stahl|staal|acier|\bmetal|钢|鋼"),
    ("timber", r"timber|wood|lumber|glulam|madera|madeira|holz|\bhout\b|\bbois\b|木|\bgl ?\d\d"),
    ("other", r"glass|vidri?o|plastic|玻璃"),
)  # fmt: skip

# Only a material's name is read for these: a column may well be called C24, and a beam H-25.
_GRADES: tuple[tuple[MaterialKind, str], ...] = (
    ("concrete", r"\bh[amp]?-? ?\d{1,3}\b|\bc ?\d\d/\d\d\b|\bf'?ck? ?=? ?\d\d|\b\d{4} ?psi"),
    ("steel", r"\bs ?(235|275|355|420|450|460)|\ba-? ?(36|500|572|992)(?!\d)|\bf-?(24|26|36)\b|\badn ?-?420"
              r"|\bb ?-?[45]00 ?[a-ds]|\bca-?[56]0\b"),
    ("timber", r"\bc ?(14|16|18|22|24|27)\b"),
)  # fmt: skip

# Layers that bear nothing, with a unit weight on the heavy side.
_FINISHES: tuple[tuple[str, float], ...] = (
    (r"\bair\b|\baire\b|\bluft|空气|空気", 0.0),
    (r"insul|aisla|isola|damm|\b[ex]ps\b|poliestireno|polystyr|isopor|隔热|保温|断熱", 1.5 * kN),
    (r"\bstud\b|batten|montante", 3 * kN),
    (r"gyps|plaster|yeso|gesso|gips|石膏", 13 * kN),
    (r"screed|mortar|mortero|argamassa|estrich|carpeta|contrapiso|砂浆|モルタル|tile|teja|telha|ceram|瓦"
     r"|asphalt|asfalt|bitum|membran|沥青|finish|revoque|reboco|gravel|grava|\bsand\b(?!-)|arena", 22 * kN),
    (r"glass|vidri?o|alumin|玻璃", 27 * kN),
)  # fmt: skip

_STRENGTHS: tuple[tuple[str, float], ...] = (
    (r"\bc-? ?(\d\d?)/\d{2,3}\b", MPa),
    (r"\bh[amp]?-? ?(\d\d?)\b", MPa),
    (r"\bh-? ?(\d{3})\b", KGF_CM2),
    (r"(?<![\d.,])(\d\d(?:[.,]\d+)?) ?(?:mpa|n/mm2)", MPa),
    (r"\bf'?ck? ?=? ?(\d\d)\b", MPa),
    (r"\bf'?ck? ?=? ?(\d{3})(?!\d)", KGF_CM2),
    (r"\b(\d{3}) ?kgf?/cm2", KGF_CM2),
    (r"\b(\d{4}) ?psi", KSI / 1000),
    (r"(?<![\d.,])(\d(?:[.,]\d+)?) ?ksi", KSI),
)
# As with the grades, an element's own name is not read for these.
_SHORT_STRENGTHS = ((r"\b[cg]-? ?(\d\d)\b", MPa),)

_BAR_YIELDS: tuple[tuple[str, float], ...] = (
    (r"\b(?:adn|adm|ah) ?-?([45]\d0)", MPa),
    (r"\bb ?-?([45]00) ?[a-ds]", MPa),
    (r"\bca-?([56]0)\b", 10 * MPa),
    (r"\bfy ?=? ?([45]\d00)\b", KGF_CM2),
    (r"\ba-? ?(?:615|706)\D{0,12}(40|60|75|80)\b", KSI),
    (r"\bfy ?=? ?([2-6]\d\d) ?mpa", MPa),
)

_STEEL_YIELDS: tuple[tuple[str, float], ...] = (
    (r"\bs ?(235|275|355|420|450|460)", MPa),
    (r"\bf-?(24|26|36)\b", 9.80665 * MPa),
    (r"fy ?=? ?(\d\d)\b", KSI),
    (r"\ba-? ?(36)\b", KSI),
    (r"(?:fy ?=? ?|\b\d\d-)([2-4]\d\d)\b", MPa),
    (r"\b([2-4]\d\d) ?(?:mpa|n/mm2)", MPa),
)

_SPECIAL_CONCRETES = {
    "lightweight": r"light ?-?weight|livian|ligero|aligerado|\bleve\b|celular|leicht|\blc ?\d\d|轻|軽量",
    "prestressed": r"pre-?stress|post-?tens|pre?tensad|postesad|pretesad|protendid|spannbeton|预应力|\bhp-? ?\d\d",
    "plain": r"\blean\b|unreinforced|pobre|limpieza|magro|ciclope|en masa|\bsimples?\b|\bplain\b|\bhm-? ?\d\d",
}


def folded(name: str) -> str:
    """In lower case, without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", re.sub("[’´`′]", "'", name)))
    return unicodedata.normalize("NFC", bare).lower().replace("_", " ")


def kind_in_words(name: str) -> MaterialKind | None:
    return next((kind for kind, pattern in _WORDS if re.search(pattern, folded(name))), None)


def kind_of(name: str) -> MaterialKind | None:
    return kind_in_words(name) or next((kind for kind, pattern in _GRADES if re.search(pattern, folded(name))), None)


def finish_weight(name: str) -> float | None:
    """The unit weight of a layer that bears nothing; None if the name is not that of a finish."""
    return next((weight for pattern, weight in _FINISHES if re.search(pattern, folded(name))), None)


def special_concrete(name: str) -> list[str]:
    return [kind for kind, pattern in _SPECIAL_CONCRETES.items() if re.search(pattern, folded(name))]


def is_precast(name: str) -> bool:
    return bool(re.search(r"pre-?cast|pre-?fab|pre-?mold|fertigteil|预制|プレキャスト", folded(name)))


def is_pile(name: str) -> bool:
    return bool(re.search(r"\bpiles?\b|pilote|pilotin|estaca|\bpaal|pfahl|\bpieu|桩|杭", folded(name)))


def strength_of(name: str) -> float | None:
    return _number(name, _STRENGTHS)


def grade_of_concrete(name: str) -> float | None:
    return strength_of(name) or _number(name, _SHORT_STRENGTHS)


def bar_yield_of(name: str) -> float | None:
    return _number(name, _BAR_YIELDS)


def is_plain_bar(name: str) -> bool:
    return bool(re.search(r"\bal ?-?220\b|\bca-?25\b|\blis[ao]\b|\bplain\b", folded(name)))


def steel_yield_of(name: str) -> float | None:
    grade_50 = 50 * KSI if re.search(r"\ba-? ?992", folded(name)) else None
    return _number(name, _STEEL_YIELDS) or grade_50 or bar_yield_of(name)


def _number(name: str, patterns: tuple[tuple[str, float], ...]) -> float | None:
    for pattern, unit in patterns:
        if found := re.search(pattern, folded(name)):
            return float(found[1].replace(",", ".")) * unit
    return None
