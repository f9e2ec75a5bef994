"""OpenIntent, the format in which Wi-Fi planners exchange designs. Ours has not been opened in Hamina.

archive    the zip, with its floors and access points
frame      the one frame of all floors, in metres and in pixels
walls      each floor's walls, doors and windows as lines
materials  the planner's name for each of those, and that name's loss
picture    each floor as a PNG
"""
