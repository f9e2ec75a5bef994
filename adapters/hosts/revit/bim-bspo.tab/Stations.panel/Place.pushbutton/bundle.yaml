title: Place
context: doc-project
tooltip: "Put a family at each station of the plan, or move, add and remove what has changed. One Undo takes it back. This button has not been run in Revit, so try it on a copy first."
