"""From a `Plan` to IFC. `writer` splices a block of new entities into the model's own text.

removal     what has to go of an earlier plan
entities    the stations, their type and system, and their relations; `properties` gives their property sets
product     the stations' body
block       entities as lines of text
authoring   a whole new model, for indoor maps and the samples
"""
