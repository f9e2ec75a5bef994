"""Reading buildings from IFC models, and writing stations into them."""
