"""What a model says about its elements, besides their shape.

relations      types, properties and parents
constructions  the `Catalogue`, which adds what each element is made of
demolition     which elements are marked as demolished
"""

from .constructions import Catalogue

__all__ = ["Catalogue"]
