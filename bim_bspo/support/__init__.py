"""Small tools that know nothing of buildings or radio.

arrays          names for NumPy's array types
compiled        Numba's decorators, and where their machine code is kept; `quick_load` fetches it
cores           running tasks on all cores
lazy            modules that load on first use
naming          matching users' patterns, and listing names in messages
shortest_paths  the cheapest way to each node of a graph
validation      checks for the values that users type
"""
