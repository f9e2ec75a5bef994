"""The paper's abstract building: rectangular areas on equal floors, stations anywhere on a ceiling."""
