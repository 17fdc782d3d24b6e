"""What a scenario's heights and wind cannot mean without filed routes. Its users must be told."""

from holdshort.airspace.profile import CLEARANCE_FT
from holdshort.scenario import Scenario, Wind


def height_caveats(scenario: Scenario) -> str:
    """Sentences, or nothing."""
    if len(scenario.filed_routes):
        return ""
    has_links, said = bool(len(scenario.links)), []
    if any(front.tops_ft is not None for front in scenario.fronts) and (has_links or scenario.sectors):
        said.append(
            "Flights at all heights share these links, so a front spares one only where every flight that "
            f"could use it is {CLEARANCE_FT:,.0f} ft above its tops_ft."
        )
    if any(sector.has_heights for sector in scenario.sectors):
        said.append(
            "links.csv names each link's sector, so floor_ft and ceiling_ft free no aircraft from its count."
            if has_links
            else "Where floor_ft and ceiling_ft stack sectors, all flights on a link count in the one that "
            "holds most of them, and the others limit them only when closed."
        )
    if scenario.wind != Wind():
        said.append("The wind is not applied: it times filed routes only.")
    advice = ["Flights imported on the US airspace each have their own height and speed."]
    return " ".join(said + advice * bool(said))
