"""The project file's tables for the documents and the budget."""

from typing import Annotated, Literal

from pydantic import Field

from design.inputs.tables import Length, Ratio, Table, between

Line = Annotated[str, Field(max_length=200)]


class Documents(Table):
    language: Literal["es", "en"] = "es"
    units: Literal["si", "kgf"] = "si"
    paper: Literal["A3", "A2", "A1", "A0"] = Field(default="A2", description="Of the drawings.")
    title: Line = Field(default="", description="By default, the name of the IFC's project.")
    place: Line = ""
    client: Line = ""
    engineer: Line = ""
    date: Line = Field(default="", description="As it is to be printed. By default, the day of the run.")


class Earthworks(Table):
    working_space: Annotated[Length, between(0, 5, "m")] = Field(default=0.0, description="Round each foundation.")
    blinding: Annotated[Length, between(0, 0.5, "m")] = 0.05
    replaced: Annotated[Length, between(0, 10, "m")] = Field(
        default=0.0, description="The depth of soil under the foundations that compacted fill replaces."
    )


class Budget(Table):
    prices: Line | None = Field(default=None, description="A .csv or .xlsx file, from the project file's folder.")
    currency: Annotated[str, Field(max_length=10)] = ""
    bar_waste: Annotated[Ratio, Field(ge=0, le=0.5, description="Offcuts, as a share of the bars' weight.")] = 0.0
