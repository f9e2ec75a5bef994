"""The gain of the built-in antennas in dBi, by degrees from straight down. docs/radio.md says where each comes from."""

Pattern = tuple[tuple[float, float], ...]

PATTERNS: dict[str, Pattern] = {
    "isotropic": ((0, 0.0), (180, 0.0)),
    "ceiling": ((0, 0.5), (30, 1.2), (60, 1.8), (80, -0.1), (90, -1.7), (120, -5.2), (150, -7.2), (180, -9.4)),
    "whip": (
        *((0, -30.0), (15, -11.5), (30, -5.4), (45, -1.9), (60, 0.4), (75, 1.7), (90, 2.15)),
        *((105, 1.7), (120, 0.4), (135, -1.9), (150, -5.4), (165, -11.5), (180, -30.0)),
    ),
}
"""The whip is a half-wave dipole."""
