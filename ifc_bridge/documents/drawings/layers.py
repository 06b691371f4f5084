"""The layers: what each is called in CAD, and how it is plotted."""

from enum import Enum


class Layer(Enum):
    """English and Spanish names, AutoCAD's colour index, the ink, the pen in mm, and the line type."""

    FRAME = "SHEET-FRAME", "LAMINA-MARCO", 7, "#000000", 0.5
    TABLE = "SHEET-TABLES", "LAMINA-TABLAS", 8, "#555555", 0.13
    TITLE = "TEXT-TITLES", "TEXTO-TITULOS", 7, "#000000", 0.35
    TEXT = "TEXT", "TEXTO", 7, "#000000", 0.13
    DIMENSION = "DIMENSIONS", "COTAS", 94, "#333333", 0.13
    GRID = "GRID", "EJES", 8, "#888888", 0.13, "CENTER"
    GRID_TEXT = "GRID-TEXT", "EJES-TEXTO", 7, "#000000", 0.18
    FILL = "CONCRETE-FILL", "HORMIGON-RELLENO", 254, "#ececec", 0.09
    SUPPORT = "CONCRETE-SUPPORTS", "HORMIGON-APOYOS", 253, "#b8b8b8", 0.09
    CUT = "CONCRETE-CUT", "HORMIGON-CORTE", 7, "#000000", 0.35
    SEEN = "CONCRETE-OUTLINE", "HORMIGON-CONTORNO", 7, "#000000", 0.25
    BEYOND = "CONTEXT", "CONTEXTO", 8, "#808080", 0.13
    HIDDEN = "CONCRETE-HIDDEN", "HORMIGON-OCULTO", 8, "#555555", 0.18, "DASHED"
    OPENING = "OPENINGS", "HUECOS", 8, "#555555", 0.13
    BAR = "REBAR-MAIN", "ARMADURA-PRINCIPAL", 150, "#0b3d91", 0.4
    TIE = "REBAR-TIES", "ARMADURA-ESTRIBOS", 92, "#0a6b3d", 0.25
    RANGE = "REBAR-RANGES", "ARMADURA-REPARTO", 8, "#666666", 0.13
    BAR_TEXT = "REBAR-TEXT", "ARMADURA-TEXTO", 7, "#000000", 0.13
    BAR_TABLE = "REBAR-TABLE", "ARMADURA-PLANILLA", 7, "#000000", 0.18
    STEEL = "STEEL", "ACERO", 150, "#0b3d91", 0.3
    FLAG = "NOT-FOR-CONSTRUCTION", "NO-APTO-PARA-CONSTRUIR", 1, "#d00000", 0.5

    def __init__(self, english: str, spanish: str, colour: int, ink: str, pen: float, dashes: str = "") -> None:
        self.names, self.colour, self.ink, self.pen, self.dashes = (english, spanish), colour, ink, pen, dashes


DASHES = {"DASHED": (2.0, 1.0), "CENTER": (8.0, 1.2, 1.0, 1.2)}  # mm of line and of gap, in turn
THIN = 0.13  # the pen of leaders, whatever their layer
