# -*- coding: utf-8 -*-
"""Each button's whole flow, against a fake Revit and a fake command. `test_revit_plugin` runs it in Python 2.7 and 3.

The fake export's site is turned a quarter anticlockwise, and shifted by (100, 200, 30) m. So the world point
(100 - 0.3048 y, 200 + 0.3048 x, 30 + 0.3048 z) is Revit's (x, y, z) in feet.
"""

from __future__ import division, unicode_literals

import copy
import io
import json
import os
import shutil
import sys
import tempfile
import threading
import time
import unittest

from bspo_revit import command, folder
from bspo_revit.dialogs import press
from bspo_revit.elements import Model
from bspo_revit.ifc_site import IfcSite
from bspo_revit.place_button import place
from bspo_revit.plan_button import plan
from fake_revit import AXES, FAMILIES, FakeRevit, Plane

IFC = """ISO-10303-21;
DATA;
#1= IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#2= IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.1),#1);
#3= IFCCONVERSIONBASEDUNIT(#99,.LENGTHUNIT.,'TENTH',#2);
#4= IFCDERIVEDUNIT((#98),.MASSDENSITYUNIT.,$);
#5= IFCUNITASSIGNMENT((#4,#3));
#6= IFCPROJECT('{}',#97,'Zoë''s (first), #1',$,$,'','',(#95,#96),#5);
#7= IFCSITE('site',#97,'a,b',$,'',#8,$,$,.ELEMENT.,(42,21,31),(-71,-3,-24),0.,$,$);
#8= IFCLOCALPLACEMENT($,#9);
#9= IFCAXIS2PLACEMENT3D(#10,$,#11);
#10= IFCCARTESIANPOINT((1000.,2.E3,300.));
#11= IFCDIRECTION((0.,1.,0.));
ENDSEC;
"""
COMMAND = """
import json, os, sys
if sys.argv[1] == "--version":
    print("bim-bspo 3")
elif os.environ["FAULT"]:
    sys.exit(os.environ["FAULT"])
else:
    with open(sys.argv[0] + ".json", "w") as file:
        json.dump([sys.argv[1:], os.environ.get("PYTHONHOME")], file)
    print("Resuming\\nhttp://127.0.0.1:1/token/")
"""


def write(path, text):
    with io.open(path, "w", encoding="utf-8") as file:
        file.write(text)


def read(path):
    with io.open(path, encoding="utf-8") as file:
        return file.read()


def station(number, x, y, z=9, **others):
    world = {"x": 100 - 0.3048 * y, "y": 200 + 0.3048 * x, "z": 30 + 0.3048 * z}
    usual = {"role": "gateway", "channel": 15, "mount": "ceiling", "facing_deg": None, "existing": False}
    usual.update(world, id="BS-0{}".format(number), mounting_height_m=z % 12 * 0.3048, **others)
    return usual


def on_wall(number, x, y, z=7, facing_deg=0):
    """Facing the world's east, which is Revit's south."""
    return station(number, x, y, z, mount="wall", facing_deg=facing_deg)


def rounded(vector):
    return [round(each, 6) for each in vector]


FIRST = [station(1, 10, 5), station(2, 30, 5), station(3, 10, 5, 21)]


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, scratch, ignore_errors=True)  # on Windows, the command may still hold its log
        self.home = os.path.join(scratch, "Zoë & co 100%")
        os.mkdir(self.home)
        write(self.path("command.py"), COMMAND)
        for name in ("host", "link"):
            write(self.path(name + ".ifc"), IFC.format(name))
        command.MANIFEST, folder.STOP_WAIT_S = self.path("install.json"), 2.0
        self.install([sys.executable, self.path("command.py")])
        self.revit = FakeRevit(self.path("Office.rvt"), self.path("host.ifc"))
        self.revit.planes = [
            Plane("slab", "floor", 2, 11),
            Plane("top of the ceiling", "ceiling", 2, 9.1, (0, 40)),
            Plane("old ceiling", "ceiling", 2, 8.8, is_demolished=True),
            Plane("duct", None, 2, 8.9),
            Plane("west ceiling", "ceiling", 2, 9, (0, 20)),
            Plane("east ceiling", "ceiling", 2, 9, (20, 40)),
            Plane("upper ceiling", "ceiling", 2, 21, (0, 40)),
            Plane("north wall", "wall", 1, 20),
            Plane("south wall", "wall", 1, 0),
        ]

    def path(self, *names):
        return os.path.join(self.home, *names)

    def saved(self, *names):
        return self.path("Office.bspo", *names)

    def install(self, words, fault=""):
        write(command.MANIFEST, "" + json.dumps({"command": words, "environment": {"FAULT": fault}}))

    def press(self, button):
        """Returns all that was said."""
        del self.revit.dialogs[:]
        press(button, self.revit)
        said = "\n".join(self.revit.dialogs)
        self.assertTrue("Traceback" not in said or "planted" in said, said)
        return said

    def press_plan(self):
        if os.path.exists(self.saved("plan.json")):
            os.utime(self.saved("plan.json"), (1e9, 1e9))  # a press takes longer than the clock's tick, but not here
        return self.press(plan)

    def save(self, stations, **others):
        """As the editor does."""
        content = dict({"project": "host", "checks": [], "rules": [], "covered": True}, stations=stations, **others)
        write(self.saved("plan.json"), "" + json.dumps(content))

    def place(self, stations, *picks):
        if not os.path.exists(self.saved()):
            self.press_plan()
        self.save(stations)
        self.revit.picks = list(picks)
        return self.press(place)

    def points(self):
        return {name: rounded(each.point) for name, each in self.revit.by_id().items()}

    def pins(self):
        tables = [each.strip().splitlines() for each in read(self.saved("pins.toml")).split("[[pins]]")[1:]]
        return [[json.loads(line.partition("=")[2]) for line in lines] for lines in tables]

    def arguments(self):
        return [os.path.basename(each) for each in json.loads(read(self.path("command.py.json")))[0]]

    def assert_changes_nothing(self, words, action, *arguments):
        before = self.revit.state(), len(self.revit.undo_list)
        self.assertIn(words, action(*arguments))
        self.assertEqual((self.revit.state(), len(self.revit.undo_list)), before)


class Plan(Case):
    def link(self, name, rooms=0, origin=(0, 0, 0), axes=AXES, is_loaded=True, ifc="link.ifc"):
        self.revit.all_models.append(Model(name, name, is_loaded, rooms, 0, origin, axes))
        self.revit.ifcs[name] = ifc and self.path(ifc)

    def test_it_exports_and_opens_the_editor(self):
        os.environ["PYTHONHOME"] = "of another add-in"
        self.addCleanup(os.environ.pop, "PYTHONHOME")
        self.assert_changes_nothing("http://127.0.0.1:1/token/", self.press_plan)
        files = [self.saved("export", "model.ifc"), self.saved(), self.saved("pins.toml")]
        expected = ["open", files[0], "--save", files[1], "--config", files[2]]
        self.assertEqual(json.loads(read(self.path("command.py.json"))), [expected, None])
        self.assertEqual((read(files[0]), self.pins()), (IFC.format("host"), []))
        self.assertEqual(self.revit.exports[0][1]["SitePlacement"], "InternalInTN")

    def test_a_missing_or_broken_command_is_found_before_the_export(self):
        for words in ([self.path("gone.exe")], [sys.executable, "-m", "uninstalled"]):
            self.install(words)
            self.assertIn("bim-bspo plugin revit", self.press_plan())
        os.remove(command.MANIFEST)
        self.assertIn("cannot be run", self.press_plan())
        self.assertEqual((self.revit.exports, os.path.exists(self.saved())), ([], False))

    def test_a_model_without_rooms_or_a_name_is_not_exported(self):
        self.revit.all_models[0].rooms = 0
        self.link("Architecture", is_loaded=False)
        self.assertIn("has any rooms.\nThe link Architecture is left out", self.press_plan())
        self.revit.file = ""
        self.assertIn("Save it first", self.press_plan())
        self.assertEqual(self.revit.exports, [])

    def test_the_editors_error_is_shown_and_the_earlier_plan_is_not_placed(self):
        self.place(FIRST, "face")
        self.install([sys.executable, self.path("command.py")], "error: the folder is damaged")
        self.assertIn("did not start.\nerror: the folder is damaged", self.press_plan())
        self.assertIn("has saved no plan since", self.press(place))

    def test_a_failed_export_leaves_the_earlier_one_and_its_plan(self):
        self.place(FIRST, "face")
        for fault in (None, self.path("nothing.ifc"), self.path("command.py")):
            self.revit.ifcs[""] = fault
            self.assertIn("could not export Office", self.press(plan))
        self.assertEqual(
            sorted(os.listdir(self.saved())), ["editor.log", "export", "pins.toml", "plan.json", "revit.json"]
        )
        self.assertIn("matches the plan", self.press(place))

    def test_each_link_is_put_where_the_model_has_it(self):
        self.link("Struktur.rvt", origin=(10, 20, 5), axes=((0, 1, 0), (-1, 0, 0), (0, 0, 1)))
        self.link("Mirrored", axes=((-1, 0, 0), (0, 1, 0), (0, 0, 1)))
        self.link("Annexe", rooms=40)
        said = self.press_plan()
        self.assertEqual(self.arguments()[6:], ["--with", "link-1-Struktur-rvt.ifc", "--with", "link-2-Annexe.ifc"])
        frame = IfcSite(self.saved("export", "link-1-Struktur-rvt.ifc")).frame
        # The link's (1, 2, 3) is the model's (8, 21, 8).
        self.assertEqual(rounded(frame.outer_point_m((1, 2, 3))), [93.5992, 202.4384, 32.4384])
        self.assertIn("Mirrored is left out", said)
        self.assertIn("The rooms of Annexe are not served", said)

    def test_a_link_that_cannot_be_exported_is_left_out_only_by_consent(self):
        self.link("Services", ifc=None)
        self.revit.refused = "Plan without"
        self.press_plan()
        self.assertEqual(os.listdir(self.saved()), [])
        self.revit.refused = None
        self.press_plan()
        self.assertNotIn("--with", self.arguments())

    def test_an_engineers_model_is_planned_by_the_rooms_of_its_link(self):
        self.revit.all_models[0].rooms, self.revit.all_models[0].spaces = 0, 9
        self.link("Architecture", rooms=6, origin=(50, 0, 0))
        self.press_plan()
        self.assertEqual((self.arguments()[1], self.arguments()[-1]), ("link-1-Architecture.ifc", "model.ifc"))
        self.save(FIRST[:1], project="link")
        self.press(place)
        self.assertEqual(self.points(), {"BS-01": [10, 5, 9]})

    def test_an_open_editor_is_asked_to_end_before_its_files_are_replaced(self):
        self.press_plan()
        write(self.saved("editor.lock"), "")
        write(self.path("host.ifc"), IFC.format("newer"))
        seen = []

        def editor():
            for _ in range(3000):
                time.sleep(0.01)
                if os.path.exists(self.saved("editor.stop")):
                    seen.append(read(self.saved("export", "model.ifc")))
                    return os.remove(self.saved("editor.stop"))
            return None

        thread = threading.Thread(target=editor)
        thread.start()
        self.press_plan()
        thread.join()
        self.assertEqual(seen, [IFC.format("host")])
        self.assertEqual(read(self.saved("export", "model.ifc")), IFC.format("newer"))

    def test_a_team_shares_the_folder_beside_its_central_model(self):
        self.revit.central = self.path("Central.rvt")
        self.assertEqual(folder.folder_of(self.revit).path, self.path("Central.bspo"))
        paths = set()
        for project in "AB":
            self.revit.central = "Autodesk Docs://{}/Büro.rvt".format(project)
            paths.add(os.path.relpath(folder.folder_of(self.revit).path, os.path.expanduser("~")))
        self.assertEqual([each[:14] for each in paths], [os.path.join("bim-bspo", "Büro-")] * 2)

    def test_a_folder_that_cannot_be_made_is_explained(self):
        write(self.saved(), "a file")
        self.assertIn("cannot be kept in", self.press_plan())

    def test_without_a_saved_plan_the_models_stations_are_kept_for_one_plan(self):
        self.place(FIRST[:2], "face")
        self.revit.by_id()["BS-02"].point = [30, 10, 9]
        os.remove(self.saved("plan.json"))
        self.press_plan()
        expected = [["BS-02", 96.952, 209.144, 32.7432, True], ["BS-01", 98.476, 203.048, 32.7432, False]]
        self.assertEqual(self.pins(), expected)
        self.assertEqual(self.revit.exports[-1][2], sorted(self.revit.elements))


class Place(Case):
    def test_each_kind_of_family_is_hosted_as_it_needs_and_one_undo_takes_it_back(self):
        hosts = ["west ceiling", "east ceiling", "upper ceiling"]
        for needs, expected in [("face", hosts), ("ceiling", hosts), ("nothing", ["", "", ""])]:
            self.place(FIRST + [station(4, 1, 1, existing=True)], needs)
            self.assertEqual(self.points(), {"BS-01": [10, 5, 9], "BS-02": [30, 5, 9], "BS-03": [10, 5, 21]})
            placed = [each for _, each in sorted(self.revit.by_id().items())]
            self.assertEqual([each.host for each in placed], expected)
            self.assertEqual(
                [each.level for each in placed], ["ground", "ground", "first"] if needs != "face" else [""] * 3
            )
            self.assertEqual(
                placed[0].texts, {"Mark": "BS-01", "Comments": "gateway, channel 15", "StationChannel": "15"}
            )
            self.assert_changes_nothing("matches the plan", self.press, place)
            self.revit.undo()
            self.assertEqual((self.revit.elements, self.revit.undo_list), ({}, []))

    def test_a_station_on_a_wall_faces_its_room(self):
        for needs, y in [("face", 20), ("wall", 20.5), ("nothing", 19.98)]:
            said = self.place([on_wall(1, 10, 19.98)], needs)
            self.assertNotIn("hosted by: ceiling", said)
            placed = self.revit.by_id()["BS-01"]
            self.assertEqual((rounded(placed.point), rounded(placed.facing)), ([10, y, 7], [0, -1, 0]))
            self.assert_changes_nothing("matches the plan", self.press, place)
            self.revit.undo()

    def test_only_what_changed_is_touched(self):
        self.place(FIRST + [station(4, 2, 2), station(5, 4, 4), station(6, 6, 6)], "face")
        before = self.revit.state()
        keys = {name: each.key for name, each in self.revit.by_id().items()}
        second = [FIRST[0], station(2, 35, 8), station(4, 25, 2), station(5, 4, 4, channel=20), station(7, 1, 1)]
        said = self.place(second + [station(6, 6, 6, role="router", channel=None)], "ceiling")
        for step in ("Add 1: BS-07", "replace 3: BS-02, BS-04, BS-06", "in place 1: BS-05", "Remove 1: BS-03"):
            self.assertIn(step, said)
        now = self.revit.by_id()
        self.assertEqual(self.revit.state()[keys["BS-01"]], before[keys["BS-01"]])
        self.assertEqual(sorted(name for name in now if now[name].key == keys.get(name)), ["BS-01", "BS-02", "BS-05"])
        self.assertEqual([self.points()[name] for name in ("BS-02", "BS-04")], [[35, 8, 9], [25, 2, 9]])
        self.assertEqual((now["BS-04"].host, now["BS-05"].texts["StationChannel"]), ("east ceiling", "20"))
        self.assertEqual([now[name].family.key for name in ("BS-06", "BS-07")], ["ceiling", "face"])
        self.assertEqual((now["BS-06"].texts["Comments"], len(now)), ("router", 6))
        self.revit.undo()
        self.assertEqual(self.revit.state(), before)

    def test_a_station_that_goes_to_the_other_side_of_its_wall_is_placed_anew(self):
        self.revit.planes.append(Plane("north wall", "wall", 1, 21))
        self.place([on_wall(1, 10, 20)], "face")
        self.place([on_wall(1, 10, 21, facing_deg=180)])
        self.assertEqual([rounded(each.point + each.facing) for each in self.revit.marked()], [[10, 21, 7, 0, 1, 0]])

    def test_a_new_station_gets_the_type_that_most_have(self):
        self.place(FIRST, "face")
        self.revit.by_id()["BS-03"].family = FAMILIES["nothing"]
        self.place(FIRST + [station(4, 1, 1)])
        self.assertEqual(self.revit.by_id()["BS-04"].family.key, "face")

    def test_a_free_family_that_changes_storey_gets_that_level(self):
        self.place(FIRST[:1], "nothing")
        self.place([station(1, 10, 5, 21)])
        self.assertEqual([(each.level, rounded(each.point)) for each in self.revit.marked()], [("first", [10, 5, 21])])

    def test_a_move_in_revit_stands_becomes_a_pin_and_yields_only_to_a_later_drag(self):
        self.place(FIRST, "face")
        self.revit.by_id()["BS-01"].point = [15, 10, 9]
        for stations in (FIRST, [station(1, 3, 3)] + FIRST[1:], FIRST[1:]):
            self.assert_changes_nothing(
                "You moved these since you pressed Plan, so they stay: BS-01", self.place, stations
            )
        self.press_plan()
        self.assertEqual(self.pins(), [["BS-01", 96.952, 204.572, 32.7432, True]])
        self.assert_changes_nothing("has saved no plan since", self.press, place)
        self.place([station(1, 18, 10)] + FIRST[1:])
        self.assertEqual(self.points()["BS-01"], [18, 10, 9])
        self.revit.undo()
        self.assertIn("Update in place 1", self.place([station(1, 15, 10)] + FIRST[1:]))
        self.press_plan()
        self.assertEqual((self.pins(), self.points()["BS-01"]), ([], [15, 10, 9]))

    def test_a_second_move_after_plan_stands_too(self):
        self.place(FIRST[:1], "face")
        self.revit.by_id()["BS-01"].point = [15, 10, 9]
        self.press_plan()
        self.revit.by_id()["BS-01"].point = [16, 10, 9]
        self.assert_changes_nothing("You moved", self.place, [station(1, 15, 10)])

    def test_a_family_taken_to_the_opposite_wall_is_pinned_on_that_walls_face(self):
        self.place([on_wall(1, 10, 20)], "wall")
        placed = self.revit.by_id()["BS-01"]
        placed.point, placed.facing, placed.host = [10, -0.5, 7], [0, 1, 0], "south wall"
        self.press_plan()
        self.assertEqual(self.pins(), [["BS-01", 100, 203.048, 32.1336, True]])
        self.place([on_wall(1, 12, 0, facing_deg=180)])
        self.assertEqual((list(self.revit.elements), self.points()), ([placed.key], {"BS-01": [12, -0.5, 7]}))

    def test_a_family_that_went_with_its_ceiling_is_no_pin(self):
        self.place(FIRST[:1], "face")
        self.revit.planes = [Plane("west ceiling", "ceiling", 2, 8)]
        self.revit.by_id()["BS-01"].point = [10, 5, 8]
        self.assert_changes_nothing("matches the plan", self.press, place)
        self.place([station(1, 10, 5, channel=20)])
        self.press_plan()
        self.assertEqual(self.pins(), [])
        self.assertIn("Update in place 1", self.place([station(1, 10, 5, 8, channel=20)]))
        self.assertEqual(self.points(), {"BS-01": [10, 5, 8]})

    def test_a_family_pinned_or_grouped_in_revit_stays(self):
        self.place(FIRST, "face")
        self.revit.by_id()["BS-01"].is_pinned = self.revit.by_id()["BS-02"].is_grouped = True
        for stations in ([station(1, 3, 3), station(2, 30, 5, channel=20), FIRST[2]], FIRST[2:]):
            self.assert_changes_nothing("so they stay: BS-01, BS-02", self.place, stations)
        self.press_plan()
        self.assertEqual([pin[0] for pin in self.pins()], ["BS-01"])

    def test_copies_and_other_families_are_never_touched(self):
        self.place(FIRST[:2], "face")
        original = self.revit.by_id()["BS-01"]
        for key, mark, point in [("copy", original.mark, [12, 5, 9]), ("lookalike", "", original.point)]:
            other = self.revit.elements[key] = copy.deepcopy(original)
            other.key, other.mark, other.point = key, mark, point
        theirs = {key: self.revit.state()[key] for key in ("copy", "lookalike")}
        self.press_plan()
        self.assertEqual((self.pins(), self.revit.exports[-1][2]), ([], ["element 1", "element 2"]))
        self.assertIn("Your copies of BS-01 are left alone", self.place([]))
        self.assertEqual(self.revit.state(), theirs)
        self.assert_changes_nothing("nothing to change", self.place, [station(8, 12, 5)])

    def test_a_deleted_family_is_put_back_and_a_double_is_removed(self):
        self.place(FIRST, "face")
        first = self.revit.elements
        self.revit.elements = {}
        self.place(FIRST[:1], "face")
        self.revit.elements.update(first)
        del self.revit.elements[self.revit.by_id()["BS-02"].key]
        self.assertIn("Add 1: BS-02\n\nRemove 1: BS-01", self.place(FIRST))
        self.assertEqual(sorted(each.texts["Mark"] for each in self.revit.marked()), ["BS-01", "BS-02", "BS-03"])
        self.revit.undo()
        self.revit.elements["element 4"].point = [15, 10, 9]
        self.press_plan()
        self.assertEqual(self.pins(), [["BS-01", 96.952, 204.572, 32.7432, True]])

    def test_a_family_that_the_plan_counts_as_existing_is_left(self):
        self.place(FIRST[:1], "face")
        self.assert_changes_nothing("nothing to change", self.place, [station(1, 3, 3, existing=True)])

    def test_the_users_type_and_comments_survive(self):
        self.place(FIRST[:1], "face")
        placed = self.revit.by_id()["BS-01"]
        placed.family, placed.texts["Comments"] = FAMILIES["ceiling"], "Agreed with Zoë"
        self.place([station(1, 30, 5, channel=20)] + FIRST[2:])
        now = self.revit.by_id()
        self.assertEqual(now["BS-01"].texts, {"Mark": "BS-01", "Comments": "Agreed with Zoë", "StationChannel": "20"})
        self.assertEqual([each.family.key for each in now.values()], ["ceiling"] * 2)

    def test_a_missing_host_places_nothing_unless_a_free_family_is_accepted(self):
        self.revit.planes[6].is_linked, self.revit.refused = True, "No host"
        self.assert_changes_nothing("No host was found for BS-03.", self.place, FIRST, "ceiling")
        self.revit.refused = None
        self.place(FIRST, "ceiling", "nothing")
        self.assertEqual(sorted(each.family.key for each in self.revit.marked()), ["ceiling", "ceiling", "nothing"])
        self.revit.undo()
        self.revit.families = [FAMILIES["face"]]
        self.assert_changes_nothing("for BS-04.", self.place, FIRST + [station(4, 50, 5)], "face")
        self.place(FIRST, "face")
        self.assertEqual(self.revit.by_id()["BS-03"].host, "upper ceiling")

    def test_a_doubt_is_shown_and_each_question_can_be_refused(self):
        self.press_plan()
        checks = [{"severity": "doubt", "message": "No walls."}, {"severity": "note", "message": "A trifle."}]
        self.save(FIRST, checks=checks, rules=[{"met": False, "message": "Too high."}], covered=False)
        for self.revit.refused in ("in doubt", "Make these", None):
            self.revit.picks = [None]
            self.assert_changes_nothing("No walls.\n\nToo high.\n\nSome rooms are out of reach", self.press, place)
            self.assertIn(self.revit.refused or "The family for each gateway", self.revit.dialogs[-1])

    def test_a_failure_half_way_leaves_nothing(self):
        self.place(FIRST, "nothing")
        second, real = [station(1, 3, 3), station(4, 4, 4), station(5, 5, 5)], self.revit.write

        def failing(key, mark, texts):
            if texts["Mark"] == "BS-05":
                raise RuntimeError("planted")
            real(key, mark, texts)

        self.revit.write = failing
        self.assert_changes_nothing("planted\n\nThe model was not changed", self.place, second)
        self.revit.write, self.revit.move = real, lambda key, by: None
        self.assert_changes_nothing("Revit left BS-04 2.74 m from its place", self.place, second)

    def test_a_family_that_a_colleague_has_borrowed_stops_only_a_change_to_it(self):
        self.place(FIRST, "face")
        self.revit.borrowed.add(self.revit.by_id()["BS-02"].key)
        self.assert_changes_nothing("borrowed or changed BS-02", self.place, FIRST[:1])
        self.place(FIRST[:2])
        self.assertEqual(sorted(self.points()), ["BS-01", "BS-02"])

    def test_what_cannot_be_placed_is_explained(self):
        self.assert_changes_nothing("Press Plan first", self.press, place)
        self.press_plan()
        self.assert_changes_nothing("Wait until", self.press, place)
        self.save(FIRST, project="dropped on the page")
        self.assert_changes_nothing("of another model", self.press, place)
        for text in ("", "[]", '{"project": "host"}'):
            write(self.saved("plan.json"), text)
            self.assert_changes_nothing("cannot be read", self.press, place)
        self.revit.families = [FAMILIES["wall"]]
        self.assert_changes_nothing("Load Family", self.place, FIRST)

    def test_a_mark_of_a_later_release_is_not_guessed_at(self):
        self.place(FIRST[:1], "face")
        self.revit.by_id()["BS-01"].mark = '{"format": 2}'
        self.assert_changes_nothing("A newer bim-bspo", self.place, [])


if __name__ == "__main__":
    unittest.main()
