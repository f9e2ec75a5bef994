"""Propagation, materials, radio profiles, battery life, channels and calibration."""
