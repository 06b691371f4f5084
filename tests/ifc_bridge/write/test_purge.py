"""What a run that changes no bar takes out of an earlier run's file."""

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets

from ifc_bridge.read.earlier import our_footings
from ifc_bridge.write.author import Author
from ifc_bridge.write.purge import purged
from tests.design.foundations.grounds import GIVEN, SOIL, post, pushed
from tests.helpers import designed


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_bars_and_proposed_footings_can_stay_while_every_result_goes(tmp_path, schema):
    designed(tmp_path, post(), GIVEN + SOIL + "[foundations]\npropose = true\n" + pushed(600), "ifc", schema=schema)
    first = ifcopenshell.open(tmp_path / "model-results/designed.ifc")
    bars = {bar.GlobalId: get_psets(bar) for bar in first.by_type("IfcReinforcingBar")}
    kept = purged(first, keep_bars=True)
    assert bars and {bar.GlobalId: get_psets(bar) for bar in kept.by_type("IfcReinforcingBar")} == bars
    ((footing, pset),) = our_footings(kept).items()
    assert get_psets(footing) == {"StructuralDesign_Result": {"Proposed": True, "id": pset.id()}}
    for owner in (*kept.by_type("IfcColumn"), *kept.by_type("IfcProject")):
        assert not [name for name in get_psets(owner) if name.startswith("StructuralDesign")]
    assert all(kept.get_total_inverses(own) for own in kept.by_type("IfcProperty"))

    Author(kept).complete(pset, {"Status": "fail", "Proposed": None})
    assert get_psets(footing)["StructuralDesign_Result"] == {"Status": "fail", "Proposed": True, "id": pset.id()}
    original = ifcopenshell.open(tmp_path / "model.ifc")
    assert sorted(map(str, purged(kept))) == sorted(map(str, original))
