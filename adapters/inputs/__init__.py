"""The files that users give us besides the model, a module for each.

settings      TOML, and radio profiles
scenario      the paper's abstract building, as JSON
survey        measured links, as CSV
readings      what an installer read, as CSV; `table` reads both
earlier_plan  the stations of a result that we wrote
project       a model with all that belongs to it, and the settings that hold for it
"""
