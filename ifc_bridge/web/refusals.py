"""The engine's errors, for someone who has a form and no command line.

They are written in English, as "place: fault; cure". What no pattern here fits stays as it is.
"""

import re

_AGAIN = ("Export it again as IFC2X3, IFC4 or IFC4X3.", "Expórtelo de nuevo como IFC2X3, IFC4 o IFC4X3.")
_GIVE_IFC = (
    "Give a .ifc file, as Revit or FreeCAD exports it.",
    "Suba un archivo .ifc, como lo exporta Revit o FreeCAD.",
)
_IGNORE = (
    "tick “Ignore the settings stored in the model”, under “More options”.",
    "marque «Ignorar los ajustes guardados en el modelo», en «Más opciones».",
)
_N = r"([-+\d.e]+)"
# A pattern that runs to the end of the text, and what takes its place in English and in Spanish.
_PATTERNS: tuple[tuple[str, str, str], ...] = (
    # Values.
    (
        rf"{_N}( \S+|) is outside {_N} to {_N}.*",
        "{0}{1} is outside {2} to {3}{1}. Check the number and its unit.",
        "{0}{1} está fuera del intervalo de {2} a {3}{1}. Revise el número y su unidad.",
    ),
    (
        r"('.*') could be read two ways; write (\S+) or (\S+)",
        "{0} could be read two ways. Write {1} or {2}.",
        "{0} puede leerse de dos maneras. Escriba {1} o {2}.",
    ),
    (
        r"('.*') has a (?:thousands separator|gap in its number).*",
        "{0} has a thousands separator. Write the number without it.",
        "{0} tiene un separador de miles. Escriba el número sin él.",
    ),
    (r"('.*') is too large to be meant", "{0} is too large.", "{0} es demasiado grande."),
    (
        r"('.*'|\S+) has no unit;.* (\".*\")",
        "{0} has no unit. Write it like {1}.",
        "{0} no tiene unidad. Escríbalo como {1}.",
    ),
    (
        r"('.*') (?:is not a [\w ]+|has a unit that is not known); write it like (\"[^\"]*\")",
        "{0} is not understood, or its unit does not fit. Write it like {1}.",
        "{0} no se entiende, o su unidad no corresponde. Escríbalo como {1}.",
    ),
    # Project files.
    (
        r"not valid TOML: .*\(at line (\d+), .*",
        'line {0} cannot be read. Text and quantities go in straight quotes, as in fc = "25 MPa".',
        'no se puede leer la línea {0}. Los textos y las magnitudes van entre comillas rectas, como fc = "25 MPa".',
    ),
    (
        r"not valid TOML: .*",
        'it cannot be read as a project file. Text and quantities go in straight quotes, as in fc = "25 MPa".',
        "no se puede leer como archivo de proyecto. "
        'Los textos y las magnitudes van entre comillas rectas, como fc = "25 MPa".',
    ),
    (
        r"the key ('.*') is not known; did you mean ('.*')\?",
        "the key {0} is not known. Did you mean {1}?",
        "la clave {0} no existe. ¿Quiso decir {1}?",
    ),
    (
        r"the key ('.*') is not known; use one of: (.*)",
        "the key {0} is not known. Use one of: {1}.",
        "la clave {0} no existe. Use una de estas: {1}.",
    ),
    (
        r"the code ('.*') is not available; use one of: (.*)",
        "the code {0} is not available. Use one of: {1}.",
        "la norma {0} no está disponible. Use una de estas: {1}.",
    ),
    (r"this key is needed; add it", "this key is needed.", "falta esta clave."),
    (r"Input should be a valid boolean", "write true or false, with no quotes.", "escriba true o false, sin comillas."),
    (
        r"Input should be a valid (?:number|integer)",
        "write a number, with no quotes.",
        "escriba un número, sin comillas.",
    ),
    (r"Input should be ('.*') or ('[^']*')", "use {0} or {1}.", "use {0} o {1}."),
    (
        r"this must be a list, or tables in .*",
        "this must be a list, or tables in [[double brackets]].",
        "debe ser una lista, o tablas entre [[corchetes dobles]].",
    ),
    (
        r"('.*') selects no structural element.*",
        "{0} selects no structural element of this model. Correct it in the project file.",
        "{0} no selecciona ningún elemento estructural de este modelo. Corríjalo en el archivo de proyecto.",
    ),
    # Models.
    (r"this is empty;.*", f"the file is empty. {_GIVE_IFC[0]}", f"el archivo está vacío. {_GIVE_IFC[1]}"),
    (r"this is XML,.*", f"ifcXML is not read. {_GIVE_IFC[0]}", f"no se lee ifcXML. {_GIVE_IFC[1]}"),
    (
        r"this is not an IFC file;.*",
        f"this is not an IFC file. {_GIVE_IFC[0]}",
        f"no es un archivo IFC. {_GIVE_IFC[1]}",
    ),
    (
        r"the file is cut short \(.*",
        "the file is cut short. Copy or export it again.",
        "el archivo está incompleto. Cópielo o expórtelo de nuevo.",
    ),
    (r"the file is damaged.*", f"the file is damaged. {_AGAIN[0]}", f"el archivo está dañado. {_AGAIN[1]}"),
    (
        r"the schema is (\S+), which is not read.*",
        "the schema {0} is not read. " + _AGAIN[0],
        "no se lee el esquema {0}. " + _AGAIN[1],
    ),
    (
        r"(?:the file holds no IfcProject|the model has no structure).*",
        "the model has no structure. Export its beams, columns, slabs and walls, with their geometry.",
        "el modelo no tiene estructura. Exporte sus vigas, columnas, losas y muros, con su geometría.",
    ),
    (
        r"this archive holds (\d+) \.ifc files.*",
        "this archive holds {0} IFC files. Give one with a single model.",
        "este archivo comprimido contiene {0} archivos IFC. Suba uno con un solo modelo.",
    ),
    (
        r"(?:the model is|it holds \d+ \w+,) over the limit of (\d+(?: GB)?).*",
        "the model is over the limit of {0}. Export the structure alone.",
        "el modelo supera el límite de {0}. Exporte solo la estructura.",
    ),
    (
        r"this file is given twice.*",
        "this file is given twice, and would weigh twice. Give it once.",
        "este archivo está repetido, y pesaría dos veces. Súbalo una sola vez.",
    ),
    # Settings that do not suit the model.
    (
        r"no design code is given;.*",
        "no design code is given. Choose one for concrete or for steel.",
        "no se indicó ninguna norma. Elija una de hormigón o de acero.",
    ),
    (
        r"its structure is [\w ]*concrete[\w ]*, and no code given fits it.*",
        "the structure is of concrete, and no concrete code is chosen. Choose one.",
        "la estructura es de hormigón, y no se eligió una norma de hormigón. Elija una.",
    ),
    (
        r"its structure is [\w ]*steel[\w ]*, and no code given fits it.*",
        "the structure is of steel, and no steel code is chosen. Choose one.",
        "la estructura es de acero, y no se eligió una norma de acero. Elija una.",
    ),
    (
        r"its structure is [\w ]+, and no code given fits it.*",
        "the structure is neither of concrete nor of steel. Check the materials of its elements.",
        "la estructura no es de hormigón ni de acero. Revise los materiales de sus elementos.",
    ),
    (
        r"there are \d+ bar entities of yours and \d+ that ifc-bridge designed.*",
        "it holds both the author's bars and those of ifc-bridge. Choose the “Bars to check”, under “More options”.",
        "tiene armaduras del autor y de ifc-bridge. Elija las «Armaduras a verificar», en «Más opciones».",
    ),
    (
        r"--bars \w+: there are no such bars.*",
        "it has none of the bars that were chosen. Change the “Bars to check”, under “More options”.",
        "no tiene las armaduras elegidas. Cambie las «Armaduras a verificar», en «Más opciones».",
    ),
    (
        r"StructuralDesign_Settings .*use --ignore-stored",
        "its stored settings cannot be read; " + _IGNORE[0],
        "no se pueden leer sus ajustes guardados; " + _IGNORE[1],
    ),
    (
        # The form never gives these together, but the settings stored in a model may add to its answers.
        r"(enclosure|steel_method): (?:it|\"asd\") goes with ([^;]*?)(?: only|;.*)",
        "{0} goes only with {1}. If you did not give it, " + _IGNORE[0],
        "{0} solo vale con {1}. Si usted no lo indicó, " + _IGNORE[1],
    ),
    (
        r"materials: (f'c|fy) = .*, so no footings can be proposed.*",
        "{0} is outside the code's range, so no footings can be proposed. Change it.",
        "{0} está fuera del alcance de la norma, y no se pueden proponer zapatas. Cámbielo.",
    ),
)
_COMPILED = [(re.compile(rf"(?:^|(?<=: ))(?:{pattern})$", re.DOTALL), en, es) for pattern, en, es in _PATTERNS]
LONGEST = 2000  # no message of ours is longer, and the patterns are not for any length


def explained(error: str, lang: str) -> str:
    for pattern, english, spanish in _COMPILED if len(error) <= LONGEST else ():
        if found := pattern.search(error):
            parts = found.groups()
            if lang != "en":
                parts = tuple(part.replace(".", ",") if re.fullmatch(_N, part) else part for part in parts)
            told = error[: found.start()] + (english if lang == "en" else spanish).format(*parts)
            return told if found.start() else told[:1].upper() + told[1:]
    return error
