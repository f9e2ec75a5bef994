"""The two buttons. pyRevit runs IronPython 2.7, so this is what Python 2.7 and 3 share, typed in comments.

plan_button, place_button   what each press does, from top to bottom
revit_calls                 every call to Revit and pyRevit. No other file imports them, and this one decides nothing.
elements                    what `revit_calls` reports, as plain data
changes                     the plan against the model: what to add, move, remove and leave
mark                        what Place records on a family, which tells it from a copy and shows a user's move
hosting                     finding a station's ceiling or wall, and putting a family there
folder, stations            the folder that is shared with the editor, and the plan in it
exporting, ifc_site         the model and its links as IFC, in one frame
command                     running bim-bspo
dialogs, endings, geometry  small tools

Lengths are feet in Revit's internal frame, unless a name says metres.
"""
