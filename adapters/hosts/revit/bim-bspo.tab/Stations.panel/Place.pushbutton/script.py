from bspo_revit.dialogs import press
from bspo_revit.place_button import place
from bspo_revit.revit_calls import Revit

press(place, Revit())
