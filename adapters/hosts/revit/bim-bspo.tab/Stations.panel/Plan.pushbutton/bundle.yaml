title: Plan
context: doc-project
tooltip: "Export this model and its loaded links, and plan their base stations in the browser. The model is not changed. This button has not been run in Revit, so try it on a copy first."
