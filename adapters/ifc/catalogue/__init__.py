"""What a model says about its elements, besides their shape.

relations   types, materials, properties and parents
demolition  which elements are marked as demolished
"""

from .relations import Catalogue

__all__ = ["Catalogue"]
