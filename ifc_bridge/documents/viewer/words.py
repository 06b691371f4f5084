"""The explorer's own labels. The script holds no text."""

from ifc_bridge.documents.language import Language

_WORDS = {
    "heading": ("Explore the results", "Explorar los resultados"),
    "solids": ("Elements", "Elementos"),
    "bars": ("Bars", "Armaduras"),
    "graph": ("Analytical model", "Modelo analítico"),
    "deformed": ("Deformed shape", "Deformada"),
    "layer": ("What is drawn", "Qué se dibuja"),
    "shape": ("Load case or mode", "Estado de carga o modo"),
    "scale": ("Scale", "Escala"),
    "movement": ("Movement", "Desplazamiento"),
    "plates": ("Slabs and walls", "Losas y muros"),
    "alone": ("Only this element", "Solo este elemento"),
    "approach": ("Zoom to it", "Acercar"),
    "close": ("Clear the selection", "Quitar la selección"),
    "whole": ("Fit", "Encuadrar"),
    "plan": ("Plan", "Planta"),
    "front": ("Front", "Frente"),
    "side": ("Side", "Lateral"),
    "oblique": ("3D", "3D"),
    "nearer": ("Zoom in", "Acercar"),
    "further": ("Zoom out", "Alejar"),
    "tag": ("Tag", "Rótulo"),
    "role": ("Kind", "Tipo"),
    "storey": ("Storey", "Planta"),
    "size": ("Section", "Sección"),
    "check": ("Governing check", "Verificación determinante"),
    "checks": ("Checks", "Verificaciones"),
    "ratio": ("Ratio", "Relación"),
    "status": ("Status", "Estado"),
    "everyStorey": ("All storeys", "Todas las plantas"),
    "everyRole": ("All kinds", "Todos los tipos"),
    "everyStatus": ("Any status", "Todos los estados"),
    "search": ("Search by tag, name or id", "Buscar rótulo, nombre o id"),
    "rows": ("{first}–{last} of {count}", "{first}–{last} de {count}"),
    "noRows": ("No element fits the filters.", "Ningún elemento cumple los filtros."),
    "earlier": ("Previous rows", "Filas anteriores"),
    "later": ("Next rows", "Filas siguientes"),
    "fixed": ("fixed", "empotramiento"),
    "pinned": ("pinned", "apoyo articulado"),
    "springs": ("springs", "resortes"),
    "partlyHeld": ("partly held", "apoyo parcial"),
    "hinge": ("hinge (seen from near)", "articulación (se ve de cerca)"),
    "place": ("place of the governing check", "lugar de la verificación determinante"),
    "choose": (
        "Click an element, in the view or in the table, to see its checks.",
        "Haga clic en un elemento, en la vista o en la tabla, para ver sus verificaciones.",
    ),
    "canvas": ("3D view of the structure", "Vista 3D de la estructura"),
    "pointer": (
        "Drag to turn. Drag with the right button, Shift or two fingers to move. Use the wheel or pinch to zoom.",
        "Arrastre para girar; con el botón derecho, Mayús o dos dedos, para desplazar. La rueda o el pellizco acercan.",
    ),
    "keys": (
        "In the view, the arrows turn, Shift and the arrows move, + and − zoom, and Home fits. In the table, the "
        "arrows choose an element. Esc clears the selection.",
        "En la vista, las flechas giran, Mayús y las flechas desplazan, + y − acercan y alejan, e Inicio encuadra. En "
        "la tabla, las flechas eligen un elemento. Esc quita la selección.",
    ),
    "noView": (
        "This browser gives no 3D view (WebGL 2 is missing or turned off). The table and the checks still work.",
        "Este navegador no ofrece la vista 3D (WebGL 2 falta o está desactivado). La tabla y las verificaciones "
        "funcionan igual.",
    ),
    "oldBrowser": (
        "This browser is too old to show the checks. Use a newer one, or read the report.",
        "Este navegador es demasiado antiguo para mostrar las verificaciones. Use uno más nuevo, o lea la memoria.",
    ),
}


def words_of(say: Language) -> dict[str, str]:
    return {key: say(*texts) for key, texts in _WORDS.items()}
