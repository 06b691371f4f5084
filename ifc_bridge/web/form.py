"""From the form's answers to a project file, and back. The project's own tables judge every value."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import cache
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError

from design.actions.live import LIVE_CODES
from design.codes import CONCRETE_CODES
from design.inputs.quantities import parse_number, plain
from design.model.errors import InputError
from design.model.units import MPa
from ifc_bridge.documents import language
from ifc_bridge.documents.language import Language
from ifc_bridge.project import Project, Settings, decoded, project_from
from ifc_bridge.web import choices
from ifc_bridge.web.questions import FROM_ROOMS, Question, Section, sections
from ifc_bridge.web.refusals import explained

Answers = Mapping[str, str]
ACTIONS = ("wind", "earthquake")
UNIT = ":unit"  # after a question's name, the answer that holds its unit
LONGEST_ANSWER = 200
_NUMBER = re.compile(r"[+-]?[\d.,]*\d")
_COUNTRY = re.compile(r"^# country: (\w+)", re.MULTILINE)


def questions(lang: str) -> dict[str, Any]:
    """All that the page needs to draw the form. `own_codes` has each country's codes, by question."""
    drawn = [asdict(section) for section in _sections(_say(lang).code)]
    for question in (question for section in drawn for question in section["questions"]):
        question["options"] = list(question["options"].items())  # JavaScript would reorder an object's numbers
    return {"sections": drawn, "own_codes": {country: choices.own_codes(country) for country in choices.COUNTRIES}}


def answered(answers: Answers, lang: str) -> dict[str, Any]:
    """`project` is the file's text, or None while there are `errors`. Those and the `notes` go by question."""
    say = _say(lang)
    asked, given = _asked(answers, say)
    settings, errors = _settings(asked, given, say)
    errors = dict(_clashes(given, say)) | errors
    notes = dict(_notes(asked, given, settings, say))
    if not errors:
        try:
            project_from(settings, "")
        except InputError as error:
            errors[""] = explained(str(error).removeprefix(": "), lang)
    return {"project": None if errors else _text(settings, given, say), "errors": errors, "notes": notes}


def opened(raw: bytes, lang: str) -> dict[str, Any]:
    """A project file's `error`, the `language` and `prices` that it names, and `answers` if the form can say it all."""
    found: dict[str, Any] = dict.fromkeys(("error", "answers", "language", "prices"))
    text = decoded(raw).replace("\r\n", "\n").replace("\r", "\n")
    try:
        settings = tomllib.loads(text)
        project = project_from(settings, "")
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = 'text and quantities go in straight quotes, as in fc = "25 MPa"'
        return found | {"error": explained(f"not valid TOML: {error}; {cure}", lang)}
    except InputError as error:
        return found | {"error": explained(str(error).removeprefix(": "), lang)}
    country = named[1] if (named := _COUNTRY.search(text)) and named[1] in choices.COUNTRIES else "other"
    answers = _answers_of(settings, _say(lang))
    return found | {
        "answers": answers and answers | {"country": country},
        "language": settings.get("documents", {}).get("language"),
        "prices": project.budget.prices,
    }


def _say(lang: str) -> Language:
    return Language("en" if lang == "en" else "es")


@cache
def _sections(lang: str) -> list[Section]:
    return sections(_say(lang))


def _asked(answers: Answers, say: Language) -> tuple[list[Question], dict[str, str]]:
    """The questions that these answers call for, and their answers. What is hidden counts for nothing."""
    asked, given = [], dict[str, str]()
    for question in (question for section in _sections(say.code) for question in section.questions):
        if all(given.get(name) in values for name, values in question.when.items()):
            asked.append(question)
            given[question.name] = language.plain(str(answers.get(question.name, ""))).strip() or question.default
            if question.units:
                given[question.name + UNIT] = str(answers.get(question.name + UNIT) or question.units[0])
    return asked, given


def _settings(asked: list[Question], given: Answers, say: Language) -> tuple[Settings, dict[str, str]]:
    settings, errors = Settings(), {}
    for question in asked:
        table, key = question.place
        try:
            value = _value(question, given, say)
        except ValueError as error:
            errors[question.name] = str(error)
            continue
        if table and value is not None and (question.name, value) != ("loads.use", FROM_ROOMS):
            settings.setdefault(table, {})[key] = value
        elif question.name in ACTIONS and value == "none":
            settings[question.name] = {"code": "none"}
    # Settings stored in the model could otherwise turn off the use that was chosen, and the want of wind or earthquake.
    settings.setdefault("loads", {})["assume"] = True
    return settings, errors


def _value(question: Question, given: Answers, say: Language) -> Any:
    """As the project file holds it. Raises ValueError with what to tell the user."""
    text = given[question.name]
    if question.kind == "flag":
        return text == "true"
    if question.options and (text or question.needed) and text not in question.options:
        raise ValueError(say("Choose an option.", "Elija una opción."))
    if not text:
        if question.needed:
            raise ValueError(say("This value is needed.", "Falta este valor."))
        return None
    if len(text) > LONGEST_ANSWER:
        raise ValueError(say(f"At most {LONGEST_ANSWER} characters.", f"Como máximo {LONGEST_ANSWER} caracteres."))
    if question.kind != "number":
        return int(text) if question.options and text.isdigit() else text
    text = re.sub(r"^([+-]?)(?=[.,]\d)", r"\g<1>0", plain(text))
    is_bare = bool(_NUMBER.fullmatch(text))
    if not (is_bare or (question.units and _NUMBER.match(text))):
        raise ValueError(say("Write a number, such as 2.5.", "Escriba un número, como 2,5."))
    try:
        value = (f"{text} {given[question.name + UNIT]}" if is_bare else text) if question.units else parse_number(text)
        _judge(*question.place).validate_python(value)
    except ValueError as error:
        fault = error.errors()[0]["msg"] if isinstance(error, ValidationError) else str(error)
        raise ValueError(explained(fault.removeprefix("Value error, "), say.code)) from None
    return value


@cache
def _judge(table: str, key: str) -> TypeAdapter[Any]:
    """One key's own rules, so that every wrong value is found at once."""
    annotation: Any = Project.model_fields[table].annotation
    field = next(iter(get_args(annotation)), annotation).model_fields[key]
    return TypeAdapter(field.rebuild_annotation())


def _clashes(given: Answers, say: Language) -> Iterator[tuple[str, str]]:
    if not given["codes.concrete"] and not given["codes.steel"]:
        yield (
            "codes.concrete",
            say("Choose a code for concrete or for steel.", "Elija una norma de hormigón o de acero."),
        )
    if given.get("foundations.propose") == "true" and not given["soil.allowable"]:
        yield "soil.allowable", say("It is needed to propose footings.", "Hace falta para proponer zapatas.")
    if given["soil.water"] and not given["soil.level"]:
        yield "soil.level", say("It is needed to place the water table.", "Hace falta para ubicar el nivel freático.")


def _notes(asked: list[Question], given: Answers, settings: Settings, say: Language) -> Iterator[tuple[str, str]]:
    """Answers that are allowed, and that the user would regret after a long run."""
    if given["country"] in choices.COUNTRIES:
        for name, own in choices.own_codes(given["country"]).items():
            if name in given and (note := _of_country(given["country"], own, given[name], say)):
                yield name, note
    live, use = LIVE_CODES.get(given["codes.live"]), settings.get("loads", {}).get("use")
    if live and use and live.load(use) is None:
        yield (
            "loads.use",
            say(
                f"The program lacks this load of {live.title}. "
                "CIRSOC's stands in, and the verdict is “incomplete” at best.",
                f"El programa no tiene esta carga de {live.title}. "
                "Se usa la del CIRSOC, y el dictamen será, como mucho, «incompleto».",
            ),
        )
    if code := CONCRETE_CODES.get(given["codes.concrete"]):
        for key, (low, high) in (("fc", code.fc_range), ("fy", code.fy_range)):
            text = settings.get("materials", {}).get(key)
            if text and not low <= _judge("materials", key).validate_python(text) <= high:
                least, most = say.number(low / MPa), say.number(high / MPa)
                yield (
                    f"materials.{key}",
                    say(
                        f"{code.title} is offered from {least} to {most} MPa. With this value it cannot pass.",
                        f"{code.title} se aplica de {least} a {most} MPa. Con este valor no puede cumplir.",
                    ),
                )
    yield from _site_notes(asked, settings, say)


def _of_country(country: str, own: list[str], chosen: str, say: Language) -> str:
    if country == "other" or chosen in own:
        return ""
    name = say(*choices.COUNTRIES[country])
    if chosen:
        is_handed_on = country == "argentina" and chosen.startswith("cirsoc")
        return "" if is_handed_on else say(f"This is not a code of {name}.", f"Esta norma no es de {name}.")
    if not own:
        return say(
            f"The program has no such code of {name}. Another applies only if you choose it.",
            f"El programa no tiene esta norma de {name}. Solo se aplica otra si usted la elige.",
        )
    titles = say(" or ", " o ").join(choices.title_of(code, say) for code in own)
    return say(f"For {name}, choose {titles}.", f"Para {name}, elija {titles}.")


def _site_notes(asked: list[Question], settings: Settings, say: Language) -> Iterator[tuple[str, str]]:
    for table in ACTIONS:
        if settings.get(table, {}).get("code", "none") == "none":
            continue
        try:
            project = project_from({table: settings[table]}, "")
        except InputError:  # it is not yet whole
            continue
        doubts = project.wind.doubts() + project.wind.cautions() if project.wind else []
        doubts += project.earthquake.site().warnings if project.earthquake else []
        names = {question.place[1]: question.name for question in asked if question.place[0] == table}
        for doubt in doubts:
            key = found[1] if (found := re.search(r"(\w+) = ", doubt)) else "speed"
            yield names.get(key, f"{table}.code"), say.opening(doubt)


def _text(settings: Settings, given: Answers, say: Language) -> str:
    title = say("Project file of ifc-bridge, from its form.", "Archivo de proyecto de ifc-bridge, de su formulario.")
    lines = [f"# {title}", f"# country: {given['country']}"]
    for table, keys in settings.items():
        # With no control character left in it, a JSON value is a TOML value.
        lines += ["", f"[{table}]", *(f"{key} = {json.dumps(own, ensure_ascii=False)}" for key, own in keys.items())]
    for table in (table for table in ACTIONS if table not in settings):
        left_out = say("is left out, and not declared absent", "se omite, y no se declara ausente")
        lines += ["", f"# [{table}] {left_out}."]
    return "\n".join(lines) + "\n"


def _answers_of(settings: Settings, say: Language) -> dict[str, str] | None:
    """None unless the form would keep every value, and add only its defaults."""
    answers = {"mode": "design", "loads.use": FROM_ROOMS}
    for table in ACTIONS:
        answers[table] = {None: "unknown", "none": "none"}.get(settings.get(table, {}).get("code"), "site")
    for question in (question for section in _sections(say.code) for question in section.questions):
        table, key = question.place
        value = settings.get(table, {}).get(key)
        is_called_for = all(answers.get(name, "") in values for name, values in question.when.items())
        if value is None or not is_called_for:
            answers.setdefault(question.name, question.default if is_called_for else "")
            continue
        answers[question.name] = text = json.dumps(value) if isinstance(value, bool) else str(value)
        number, _, unit = text.partition(" ")
        if unit in question.units:
            answers |= {question.name: number, question.name + UNIT: unit}
    again, _ = _settings(*_asked(answers, say), say)
    for table, keys in settings.items():
        if not isinstance(keys, dict) or any(again.get(table, {}).get(key) != own for key, own in keys.items()):
            return None
    return {name: text for name, text in answers.items() if text and name != "mode"}
