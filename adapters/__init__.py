"""Everything that touches the outside: files in, files out, and the command line."""

from typing import TYPE_CHECKING

from bim_bspo.lazy import lazy_exports

__all__ = ["read_ifc", "read_settings", "register_ifcpatch_recipe", "write_ifc", "write_json", "write_report"]

if TYPE_CHECKING:
    from .config import read_settings
    from .ifc.reader import read_ifc
    from .ifc.writer import write_ifc
    from .recipes import register_ifcpatch_recipe
    from .report.page import write_report
    from .result_json import write_json
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "read_ifc": ".ifc.reader",
            "read_settings": ".config",
            "register_ifcpatch_recipe": ".recipes",
            "write_ifc": ".ifc.writer",
            "write_json": ".result_json",
            "write_report": ".report.page",
        },
    )
