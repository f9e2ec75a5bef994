from dataclasses import replace

from support import building_of, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.outputs.result_json import plan_json
from bim_bspo.model.building import SkippedSpace


def coverage(result):
    return next(each for each in result["findings"] if each["topic"] == "Coverage")


def test_a_script_can_tell_all_that_the_summary_tells(cli):
    whole = cli("plan", save(small_office()), "--json", "-").json
    summary = " ".join(cli("plan", "model.ifc").out.split())
    assert all(each["figure"] in summary for each in whole["findings"])
    assert (whole["serves_whole_building"], "100% of the floor" in coverage(whole)["detail"]) == (True, True)
    unread = (SkippedSpace("0" * 22, "Hall", "no geometry"),)
    part = plan_json(plan(replace(building_of(small_office()), unreadable_spaces=unread)))
    assert (part["covered"], part["serves_whole_building"]) == (True, False)
    assert (coverage(part)["figure"], coverage(part)["is_problem"]) == ("Only part of the building covered", True)


def test_an_excluded_room_is_named_beside_the_share_of_the_floor():
    detail = coverage(plan_json(plan(building_of(small_office()), Settings(exclude_rooms=["003"]))))["detail"]
    assert detail.endswith("100% of the served floor is in reach. Excluded: Office 003.")
