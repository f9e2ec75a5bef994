"""Whether a station's channel means anything to the person who installs it."""

from bim_bspo.settings import Settings


def shows_channels(settings: Settings) -> bool:
    """A LoRaWAN or BLE station listens on all of its radio's channels, so there is none to set."""
    return not settings.profile.shares_channels
