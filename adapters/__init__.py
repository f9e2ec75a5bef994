"""Everything that touches the outside: files in, files out, and the command line."""

from typing import TYPE_CHECKING

from bim_bspo.support.lazy import lazy_exports

__all__ = ["read_ifc", "read_settings", "register_ifcpatch_recipe", "write_ifc", "write_json", "write_report"]

if TYPE_CHECKING:
    from .ifc.reading.reader import read_ifc
    from .ifc.writing.writer import write_ifc
    from .inputs.settings import read_settings
    from .outputs.report.page import write_report
    from .outputs.result_json import write_json
    from .recipes import register_ifcpatch_recipe
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "read_ifc": ".ifc.reading.reader",
            "read_settings": ".inputs.settings",
            "register_ifcpatch_recipe": ".recipes",
            "write_ifc": ".ifc.writing.writer",
            "write_json": ".outputs.result_json",
            "write_report": ".outputs.report.page",
        },
    )
