"""Place an export's plans one after another in a fake Revit, and print what each press did. For Python 2.7 and 3."""

import json
import os
import shutil
import sys

from bspo_revit.folder import folder_of
from bspo_revit.ifc_site import IfcSite
from bspo_revit.place_button import place
from fake_revit import FakeRevit

export, plans = sys.argv[1], sys.argv[2:]
revit = FakeRevit(os.path.abspath("Office.rvt"), export)
revit.picks = ["nothing"]
folder, site = folder_of(revit), IfcSite(export)
os.mkdir(folder.path)
folder.hand_over(site.frame, site.project, [], [])
for plan in plans:
    shutil.copyfile(plan, os.path.join(folder.path, "plan.json"))
    place(revit)
    print(json.dumps({name: [each.key, each.point] for name, each in revit.by_id().items()}))
