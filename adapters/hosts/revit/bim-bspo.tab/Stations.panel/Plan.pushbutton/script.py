from bspo_revit.dialogs import press
from bspo_revit.plan_button import plan
from bspo_revit.revit_calls import Revit

press(plan, Revit())
