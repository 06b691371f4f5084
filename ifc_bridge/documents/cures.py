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
    r"^bend diameter": ("bend the bars round a wider mandrel", "doblar las barras con un mandril mayor"),
    r"^hooks of stirrups": ("lengthen or close the stirrups' hooks", "alargar o cerrar los ganchos de los estribos"),
    r"^stirrups round the bars": ("put the bars inside the stirrups", "colocar las barras dentro de los estribos"),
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
    r"^(shear|torsion)$": (
        "enlarge the section, or give it more stirrups",
        "agrandar la sección o reforzar los estribos",
    ),
    r"^(flexure|axial force and bending)": (
        "where it fails, anchor the bars further, add more, or enlarge the section",
        "donde no cumple, anclar mejor las barras, agregar otras o agrandar la sección",
    ),
    r"deflection$": ("deepen the section, or shorten the span", "aumentar la altura o reducir la luz"),
}


def cures_of(result: ElementResult, say: Language, bars_are_given: bool) -> list[str]:
    """Those that the run worked out, which end the element's reason, and the usual ones for the other failures."""
    if result.status != "fail":
        return []
    failing, reason = [check for check in result.checks if check.status == "fail"], result.reason or ""
    for check in failing:
        reason = reason.replace(f"{check.name}: {check.note or 'fails'}", "", 1)
    cures = [say.noted(reason.strip("; "))] * bool(reason.strip("; "))
    # A design has tried other bars already, and its cure is whole. Of given bars, it is only that of a deflection.
    if result.material == "concrete" and (bars_are_given or not cures):
        names = [check.name for check in failing if not (cures and check.name.endswith("deflection"))]
        found = (next((cure for words, cure in _USUAL.items() if re.search(words, name)), None) for name in names)
        cures += [say(*cure) for cure in dict.fromkeys(filter(None, found))]
    return cures or [
        say(
            "change it until it meets each limit above; the report has the calculation",
            "modificarlo hasta cumplir cada límite indicado; el cálculo está en la memoria",
        )
    ]
