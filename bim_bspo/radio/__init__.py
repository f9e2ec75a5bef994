"""What a link loses, and what that costs a sensor.

materials    the class and loss of each wall, door and slab
guesses      the check on how many of those are guessed
scene        those elements as panels in a grid
tracer       the compiled loop that follows a straight path through the panels
propagation  the loss between points, and its explanation
battery      the link budget: from a loss to a radio setting, a current and a battery's life
channels     a channel for each station
calibration  the model's constants, fitted to a survey of measured links
"""
