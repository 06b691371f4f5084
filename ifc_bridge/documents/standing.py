"""What every document must say of how far it can be trusted."""

from collections.abc import Iterable
from itertools import accumulate

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.language import Language


def must_be_signed(say: Language) -> str:
    return say(
        "This document was produced by a program. It is not valid until a qualified engineer has reviewed the model, "
        "the assumptions and the results, and has signed it.",
        "Este documento fue generado por un programa. No tiene validez hasta que un ingeniero habilitado revise el "
        "modelo, las hipótesis y los resultados, y lo firme.",
    )


def standing(dossier: Dossier) -> str:
    say, verdict = dossier.say, dossier.results.verdict
    warning = say(", not for construction", ", no apto para construir") * (verdict != "pass")
    state = f"{say('Verdict', 'Dictamen')}: {say.status(verdict)}{warning}"
    return f"{dossier.model_name}, {dossier.date}. {state}. {must_be_signed(say)}"


def shortfalls(dossier: Dossier) -> list[str]:
    quantities = dossier.results.quantities
    if quantities is None or not quantities.without_bars:
        return []
    tags, count = some_tags(dossier, quantities.without_bars), len(quantities.without_bars)
    return [
        dossier.say(
            f"The weight of bars is incomplete. Elements with none, as they fail or are not checked ({count}): {tags}.",
            f"El peso de armadura está incompleto. Elementos sin armar, por no cumplir o no estar verificados "
            f"({count}): {tags}.",
        )
    ]


def some_tags(dossier: Dossier, ids: Iterable[str], most: int = 8) -> str:
    wanted = set(ids)
    tags = [item.tag for item in dossier.items if item.result.id in wanted]
    lengths = accumulate(len(tag) + 2 for tag in tags[:most])
    most = max(sum(length <= 9 * most for length in lengths), 1)  # fewer, where they are long
    more = dossier.say(f" and {len(tags) - most} more", f" y {len(tags) - most} más")
    return ", ".join(tags[:most]) + more * (len(tags) > most)
