"""Plain words for each setting and each choice. A label stands alone, and so also serves in a cure."""

from bim_bspo.costs.bill import SERVICE_YEARS
from bim_bspo.messages import worded
from bim_bspo.tables.meshes import PROTOCOLS
from bim_bspo.tables.radios import TITLES

LABELS = {
    "method": "Search method",
    "objective": "What to minimise in the sensors",
    "linkage": "Clustering of the ECPC method",
    "time_limit_s": "Time limit of the search, s",
    "seed": "Random seed of the search",
    "serve": "What to serve",
    "area_size_m": "Longest sensing area, m",
    "sensor_height_m": "Sensor height, m",
    "derive_rooms": "Find rooms between walls",
    "exclude_rooms": "Rooms to leave out",
    "include_rooms": "Skipped spaces to serve",
    "shaft_words": "Words for a shaft or lift",
    "stair_words": "Words for a stair",
    "exterior_words": "Words for outdoor space",
    "gross_area_words": "Words for a gross area",
    "ignore_checks": "Checks that you accept",
    "reliability": "Sensors that must connect, %",
    "redundancy": "Stations in reach of every room",
    "max_floors_crossed": "Most floors that a link crosses",
    "max_range_m": "Longest link, m",
    "min_signal_dbm": "Weakest signal allowed, dBm",
    "max_sensors_per_station": "Most sensors on one station",
    "sensors_per_room": "Sensors in each room",
    "sensors_per_m2": "Sensors per m² of floor",
    "mount_rooms": "Only rooms that may hold a station",
    "comms_rooms": "Comms rooms",
    "max_cable_m": "Longest data cable, m",
    "mesh": "Network",
    "gateways": "Number of gateways",
    "routers": "Model's devices that can route",
    "max_hops": "Most hops to a gateway",
    "max_routers": "Most routers in one network",
    "max_nodes": "Most devices in one network",
    "max_children": "Most sensors on one mesh station",
    "mesh_max_loss_db": "Most loss between stations, dB",
    "mesh_channels": "Channels for the networks",
    "mounting": "Mount stations on",
    "wall_mount_height_m": "Height of a station on a wall, m",
    "wall_clearance_m": "Clearance from walls, m",
    "fixture_clearance_m": "Clearance from fixtures, m",
    "max_mounting_height_m": "Greatest mounting height, m",
    "station_separation_m": "Least distance between stations, m",
    "mount_spacing_m": "Spacing of trial positions, m",
    "no_mount_rooms": "Rooms that hold no station",
    "access_points": "Model's devices that are stations",
    "radio": "Radio",
    "antenna": "Stations' antenna",
    "propagation": "Radio model",
    "fade_margin_db": "Margin for fading, dB",
    "installation_loss_db": "Loss from antennas and furniture, dB",
    "scatter_db": "Typical error of the model, dB",
    "one_channel": "All stations on one channel",
    "path_loss_exponent": "Path loss exponent",
    "reference_loss_db": "Path loss at 1 m, dB",
    "first_floor_loss_db": "Loss of the first floor crossed, dB",
    "extra_floor_loss_db": "Loss of each further floor, dB",
    "calibrated_mhz": "Frequency of the calibration, MHz",
    "calibrated_propagation": "Radio model of the calibration",
    "report_interval_s": "Time between reports, s",
    "battery_capacity_mah": "Battery capacity, mAh",
    "battery_peak_ma": "Battery's peak current, mA",
    "self_discharge_percent_per_year": "Battery self-discharge, % a year",
    "product_manufacturer": "Stations' manufacturer",
    "product_model": "Stations' model or article number",
    "product_size_m": "Station's width; length; depth, m",
    "product_price": "Price of a station or gateway",
    "currency": "Currency",
    "paper_size": "Paper size of the drawings",
    "drawing_project": "Project name on the drawings",
    "drawing_revision": "Revision on the drawings",
    "drawing_date": "Date on the drawings",
    "encoding": "Text encoding of the model",
    "storey_height_m": "Storey height of a map, m",
    "room_height_m": "Room height where none is given, m",
    "csv_decimal": "Decimal mark in CSV files",
    "max_file_mb": "Largest file to read, MB",
    "max_unzipped_mb": "Largest unpacked zip, MB",
    "max_areas": "Most sensing areas",
    "max_mount_points": "Most trial positions",
}

PRICE_LABELS = {
    "station": LABELS["product_price"],
    "router": "Price of a router",
    "sensor": "Price of a sensor",
    "cable_per_m": "Price of a metre of cable",
    "switch_port": "Price of a switch port",
    "battery_change": f"Price of a battery change, counted over {SERVICE_YEARS} years",
}

CHOICES = {
    "radio": TITLES,
    "mesh": {"": "Star: all cabled", "none": "Star, set by you"}
    | {name: f"{protocol.title} mesh" for name, protocol in PROTOCOLS.items()},
    "mounting": {"ceiling": "Ceilings", "wall": "Walls", "either": "Ceilings or walls"},
    "antenna": {"isotropic": "Same all round", "ceiling": "Ceiling unit", "whip": "Whip"},
    "objective": {"power": "Radiated power", "battery": "Battery current"},
    "serve": {"both": "Rooms and sensors", "rooms": "Rooms only", "sensors": "Sensors only"},
    "derive_rooms": {"auto": "If there are none", "missing": "On bare storeys", "never": "Never"},
    "one_channel": {"true": "Yes", "false": "No"},
}
"""Any other choice reads as the settings file spells it."""


def for_paper(text: str) -> str:
    """For a reader who has neither the settings file nor the command at hand."""
    return worded(text, _on_paper)


def _on_paper(name: str) -> str:
    return "a link" if name == "linked" else f'"{LABELS.get(name) or name.replace("_", " ").capitalize()}"'
