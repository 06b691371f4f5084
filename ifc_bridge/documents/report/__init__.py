"""The calculation report."""

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.pages.as_html import Application, as_html
from ifc_bridge.documents.pages.as_pdf import as_pdf
from ifc_bridge.documents.pages.blocks import Contents, Document, Heading, Paragraph, Signature
from ifc_bridge.documents.report import (
    annex,
    basis,
    behaviour,
    changes,
    combinations,
    costs,
    governing,
    loads,
    reactions,
    review,
    rules,
    verdict,
)
from ifc_bridge.documents.report.workings import Workings
from ifc_bridge.documents.standing import must_be_signed

__all__ = ["Workings", "report_files"]


def report_files(dossier: Dossier, workings: Workings, explorer: Application) -> dict[str, str | bytes]:
    say = dossier.say
    kind = {
        "design": say("Calculation report", "Memoria de cálculo"),
        "check": say("Review report", "Informe de revisión"),
        "analyze": say("Analysis report", "Memoria de análisis"),
    }[dossier.results.command]
    blocks = [
        *verdict.first_page(dossier, workings, kind),
        Contents(say("Contents", "Índice")),
        *basis.structure(dossier, workings),
        *changes.changes(dossier),
        *basis.codes(dossier, workings),
        *basis.materials(dossier, workings),
        *loads.actions(dossier, workings),
        *combinations.combinations(dossier, workings),
        *behaviour.analysis(dossier, workings),
        *reactions.reactions(dossier, workings),
        *governing.verification(dossier, workings),
        *review.without_bars(dossier),
        *rules.rules(dossier),
        *costs.quantities(dossier),
        Heading(say("Review and signature", "Revisión y firma")),
        Paragraph(must_be_signed(say), leads=True),
        Signature(say("Engineer,Registration no.,Date and signature", "Ingeniero,Matrícula,Fecha y firma").split(",")),
        *annex.elements(dossier, workings),
    ]
    footer = f"{kind}: {dossier.title[:90]}, {dossier.date}"
    document = Document(f"{kind}: {dossier.title}", say.code, footer, blocks)
    return {"report.html": as_html(document, explorer), "report.pdf": as_pdf(document)}
