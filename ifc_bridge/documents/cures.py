"""What to do about an element that fails."""

import re

from ifc_bridge.documents.language import Language
from ifc_bridge.results import ElementResult

# For concrete whose cure was not worked out: by the name of the check, the first that fits.
_USUAL = {
    r"\bcover\b": ("move the bars inward", "llevar las barras hacia adentro"),
    r"clear spacing|room for the bars": (
        "use fewer bars, another layer or a wider section",
        "usar menos barras, otra capa o una sección más ancha",
    ),
    r"^(stirrup|tie|hoop|torsion) spacing": ("set the stirrups closer", "reducir la separación de los estribos"),
    r"^(bar spacing|spacing$|crack)": ("use more bars, set closer", "usar más barras, con menor separación"),
    r"^tie diameter": ("use thicker stirrups", "usar estribos de mayor diámetro"),
    r"^(bars held|held compression bars|stirrup legs)": ("add cross-ties or legs", "agregar grapas o ramas"),
    r"^(anchorage|lap length|laps$)": (
        "lengthen the bars, hook them, or use thinner ones",
        "prolongar las barras, darles gancho o usar un diámetro menor",
    ),
    r"^(minimum|least steel|least starters|number of bars|skin steel)": ("add steel", "agregar armadura"),
    r"^(maximum steel|most steel|ductility$)": (
        "enlarge the section, so that it needs less steel",
        "agrandar la sección, para que necesite menos armadura",
    ),
    r"^punching": ("thicken it, or enlarge the column", "aumentar el espesor o agrandar la columna"),
    r"^shear$": (
        "enlarge the section, or give it more stirrups",
        "agrandar la sección o reforzar los estribos",
    ),
    r"^(flexure|axial force and bending)": (
        "add anchored bars where it fails, or enlarge the section",
        "agregar barras ancladas donde no cumple, o agrandar la sección",
    ),
    r"deflection$": ("deepen the section, or shorten the span", "aumentar la altura o reducir la luz"),
}


def cures_of(result: ElementResult, say: Language) -> list[str]:
    """Those that the run worked out, which end the element's reason; or else the usual ones."""
    if result.status != "fail":
        return []
    failing, reason = [check for check in result.checks if check.status == "fail"], result.reason or ""
    for check in failing:
        reason = reason.replace(f"{check.name}: {check.note or 'fails'}", "", 1)
    if worked_out := reason.strip("; "):
        return [say.noted(worked_out)]
    names = [check.name for check in failing if result.material == "concrete"]
    found = (next((cure for words, cure in _USUAL.items() if re.search(words, name)), None) for name in names)
    usual = [say(*cure) for cure in dict.fromkeys(filter(None, found))]
    return usual or [
        say(
            "change it until it meets each limit above; the report has the calculation",
            "modificarlo hasta cumplir cada límite indicado; el cálculo está en la memoria",
        )
    ]
