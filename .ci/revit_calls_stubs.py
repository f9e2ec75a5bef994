"""The published stubs of Revit, made into Python that mypy can use. Nothing is added to them but what .NET gives.

As shipped they have empty classes, no imports, static members that look like others, enums that look like numbers,
indexers that look like properties, and overloads that hide those of the base class.
"""

import ast
import builtins
import re
from pathlib import Path
from zipfile import ZipFile

MODULES = ("DB", "DB.ExtensibleStorage", "DB.IFC", "DB.Structure", "ApplicationServices", "Creation")
HEADER = "from typing import Iterable, List, Set, Tuple, overload\nimport enum\nfrom System import Guid\n"
DOT_NET = {
    "clr.pyi": "def AddReference(name: str) -> None: ...\n",
    "System.pyi": "class Guid:\n    def __init__(self, text: str) -> None: ...\n",
    "Autodesk/__init__.pyi": "",
    "Autodesk/Revit/__init__.pyi": "",
    "pyrevit/__init__.pyi": "",
    "pyrevit/revit.pyi": "from Autodesk.Revit.DB import Document\ndoc: Document\n",
}
KNOWN = {*re.findall(r"\w+", HEADER), *dir(builtins)}

GENERIC_FIELDS = """
class _Get:
    def __getitem__(self, kind: type[str]) -> Callable[[str], str]: ...
class _Set:
    def __getitem__(self, kind: type[str]) -> Callable[[str, str], None]: ...
"""
"""IronPython names a generic method's type by a subscript: `entity.Get[str](field)`."""


def write_stubs(wheel: Path, folder: Path) -> None:
    with ZipFile(wheel) as archive:
        classes = {
            module: _classes(
                archive.read(f"Autodesk/Revit/{module.replace('.', '/')}/__init__.pyi").decode("utf-8-sig")
            )
            for module in MODULES
        }
        forms = ast.parse(archive.read("pyrevit/forms/__init__.py"))
    _mend_documents(classes["DB"]["Document"], classes["Creation"])
    files = DOT_NET | {"pyrevit/forms.pyi": _forms(forms)}
    for module in MODULES:
        files[f"Autodesk/Revit/{module.replace('.', '/')}/__init__.pyi"] = _module(module, classes)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")


def _classes(text: str) -> dict[str, ast.ClassDef]:
    """Nested classes are shipped flat, after the real class of the same name."""
    classes: dict[str, ast.ClassDef] = {}
    text = re.sub(r"(?m)^(class .*:)\s*$", r"\1\n    pass", text).replace("def None(", "def None_(")
    for node in ast.parse(text).body:
        if isinstance(node, ast.ClassDef):
            classes.setdefault(node.name, node)
    return classes


def _mend_documents(document: ast.ClassDef, creation: dict[str, ast.ClassDef]) -> None:
    """Two classes are named Document. `Create` is the one of Creation, which has its base's overloads too."""
    factory = creation["DocumentFactory"] = creation.pop("Document")
    factory.name = "DocumentFactory"
    factory.body += [each for each in creation["ItemFactoryBase"].body if _name(each) == "NewFamilyInstance"]
    for member in document.body:
        if isinstance(member, ast.FunctionDef) and member.name == "Create":
            member.returns = ast.Name(factory.name)


def _module(module: str, classes: dict[str, dict[str, ast.ClassDef]]) -> str:
    body = "\n".join(ast.unparse(_mended(each)) for each in classes[module].values())
    used = {node.id for each in classes[module].values() for node in ast.walk(each) if isinstance(node, ast.Name)}
    imports = []
    for name in sorted(used - KNOWN - classes[module].keys()):
        home = next((other for other in MODULES if name in classes[other]), None)
        # As Any, a type that is not at hand would let every argument match its overload.
        imports.append(f"from Autodesk.Revit.{home} import {name}" if home else f"class {name}: ...")
    if module == "DB.ExtensibleStorage":
        imports += ["from typing import Callable", GENERIC_FIELDS]
        body = re.sub(r"(?m)^class Entity\b.*:$", r"\g<0>\n    Get: _Get\n    Set: _Set", body)
    return "\n".join([HEADER, *imports, body, ""])


def _mended(node: ast.ClassDef) -> ast.ClassDef:
    if any(isinstance(each, ast.Assign) for each in node.body):
        node.bases = [ast.parse("enum.Enum", mode="eval").body]
        return node
    groups: dict[str, list[ast.FunctionDef]] = {}
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and not (node.name == "Entity" and member.name in ("Get", "Set")):
            if _is_property(member) and len(member.args.args) > 1:
                member.name, member.decorator_list = f"get_{member.name}", []
            groups.setdefault(member.name, []).append(member)
    node.body = [each for group in groups.values() for each in _members(group)] or [ast.Pass()]
    return node


def _members(group: list[ast.FunctionDef]) -> list[ast.stmt]:
    first = group[0]
    if _is_property(first):
        return list(group) if first.args.args else ast.parse(f"{first.name}: {ast.unparse(first.returns)}").body
    for method in group:
        is_static = not method.args.args or method.args.args[0].arg != "self"
        method.decorator_list = [ast.Name("overload")] if len(group) > 1 else []
        if is_static:
            method.decorator_list.append(ast.Name("staticmethod"))
        for argument in method.args.args:
            if isinstance(argument.annotation, ast.Name) and argument.annotation.id == "Type":
                argument.annotation = ast.Name("type")
    return list(group)


def _is_property(member: ast.FunctionDef) -> bool:
    return any(ast.unparse(each) == "property" for each in member.decorator_list)


def _name(node: ast.AST) -> str | None:
    return getattr(node, "name", None)


def _forms(source: ast.Module) -> str:
    """pyRevit ships as untyped source, of which the names of the two dialogs' parameters can be checked."""
    named = {_name(each): each for each in source.body}
    show = next(each for each in named["TemplateUserInputWindow"].body if _name(each) == "show")

    def signature(function: ast.FunctionDef) -> str:
        names = [f"{each.arg}: Any" for each in function.args.args]
        required = len(names) - len(function.args.defaults)
        return f"def {function.name}({', '.join([*names[:required], *(f'{each} = ...' for each in names[required:])])})"

    return (
        f"from typing import Any\n{signature(named['alert'])} -> Any: ...\n"
        f"class {named['SelectFromList'].name}:\n    @classmethod\n    {signature(show)} -> Any: ...\n"
    )
