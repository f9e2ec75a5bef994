"""Where the stations of a real building go: ECPC, then refinement over mount points."""
