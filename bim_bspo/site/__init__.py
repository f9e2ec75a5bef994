"""From a building as drawn to what a plan needs: rooms to serve, their ceilings, and mount points."""
