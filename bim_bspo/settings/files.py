"""What the outputs say of the product and the project, and how files are read and written."""

import codecs
import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..support.validation import (
    checked,
    flag,
    list_of,
    number,
    one_of,
    table_of,
    text,
    whole,
)

PAPER_SIZES = ("A4", "A3", "A2", "A1", "A0", "letter", "tabloid")
PRICED_ITEMS = ("station", "router", "sensor", "cable_per_m", "switch_port", "battery_change")

FILE_LIMITS = ("max_file_mb", "max_unzipped_mb", "max_areas", "max_mount_points")
_PRICE = number(0, 1e9)


def _code_page(name: str, value: Any) -> str:
    try:
        if "'#;".encode(text(name, value)) == b"'#;":
            return codecs.lookup(value).name
    except (LookupError, UnicodeError):
        pass
    raise InputError(f"{name} '{value}' is not a code page. Use a name such as 'cp1252' or 'shift_jis'.")


def _size(name: str, value: Any) -> tuple[float, ...]:
    size_m: tuple[float, ...] = list_of(number(0.005, 2))(name, value)
    if len(size_m) != 3:
        raise InputError(f"{name} must be three lengths in metres, such as [0.2, 0.2, 0.05].")
    return size_m


def _label(name: str, value: Any) -> str:
    """TOML reads a bare date or number as such, and either is fine in a title block."""
    return text(name, str(value) if isinstance(value, datetime.date | int) and not isinstance(value, bool) else value)


def _prices(name: str, value: Any) -> dict[str, float]:
    if isinstance(value, Mapping) and "currency" in value:
        raise InputError(f"'currency' is a setting, but stands as a key of {name}. Move it above the first [table].")
    prices: dict[str, float] = table_of(_PRICE, one_of(PRICED_ITEMS))(name, value)
    return prices


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class ProductSettings:
    product_manufacturer: str | None = checked(
        text, None, "The stations' maker, for the IFC and the bill of materials."
    )
    product_model: str | None = checked(text, None, "The stations' model name or article number.")
    product_size_m: tuple[float, ...] | None = checked(
        _size, None, "A station's width, length and depth. Default: a 0.2 m disc."
    )
    product_price: float | None = checked(_PRICE, None, "Of one station. It is the same as `station` in `[prices]`.")
    prices: Mapping[str, float] = checked(_prices, {}, "A `[prices]` table for the [cost](design.md#what-it-costs).")
    currency: str | None = checked(text, None, "Written after each price, such as EUR.")
    paper_size: str = checked(
        one_of(PAPER_SIZES), "A3", "The size of the PDF's sheets: `A4` to `A0`, `letter` or `tabloid`."
    )
    drawing_project: str | None = checked(
        _label, None, "The project in the title block. Default: the model's file name."
    )
    drawing_revision: str | None = checked(_label, None, "The revision in the title block.")
    drawing_date: str | None = checked(_label, None, "The date in the title block. Default: today.")

    def unit_prices(self) -> dict[str, float]:
        """`prices`, with `product_price` as the station's. Two different prices for a station are refused."""
        if self.product_price is None:
            return dict(self.prices)
        if self.prices.get("station", self.product_price) != self.product_price:
            raise InputError(
                f"A station has two prices: product_price is {self.product_price:,.2f}, "
                f"and station in [prices] is {self.prices['station']:,.2f}.",
                cure="Leave out {product_price}, and give the price in the table.",
            )
        return {**self.prices, "station": self.product_price}


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class FileSettings:
    links: Mapping[str, tuple[str, ...]] = checked(
        table_of(list_of(text)), {}, "Each model's [linked models](settings.md#linked-models), by its file name."
    )
    fresh: bool = checked(flag, False, "Ignore the settings that an earlier plan has stored.")
    encoding: str | None = checked(_code_page, None, "The model's code page. Default: UTF-8, or failing that cp1252.")
    storey_height_m: float = checked(number(2, 50), 3.0, "From floor to floor, in a map whose rooms give no elevation.")
    room_height_m: float = checked(number(2, 50), 2.7, "The height of a room that gives none.")
    csv_decimal: str = checked(
        one_of(("point", "comma")), "point", "`comma` writes CSV with decimal commas and semicolons."
    )
    max_file_mb: float = checked(number(1e-6, 1e6), 1000.0, "Larger files are refused.")
    max_unzipped_mb: float = checked(number(1e-6, 1e6), 1000.0, "A zip that unpacks to more is refused.")
    max_areas: int = checked(whole(1), 20_000, "A model that makes more sensing areas is refused.")
    max_mount_points: int = checked(whole(1), 200_000, "A model whose ceilings hold more mount points is refused.")
