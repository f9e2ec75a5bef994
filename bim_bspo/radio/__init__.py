"""What a link loses, and what that costs a sensor.

materials    the class and loss of each wall, door and slab
guesses      the check on how many of those are guessed
scene        those elements as panels in a grid
tracer       the compiled loop that follows a straight path through the panels
waypoints    the doors, corners and holes in floors at which a route may bend
routes       the compiled search for the best bent route
antenna      what a station's antenna adds, by the direction in which a route leaves it
losses       the compiled loop that takes the better of the two, at each area's worst point
links        the arrays that those loops take and give, joined together
law          which model a run uses, and its constants
explanation  a link's loss, taken apart
propagation  all that behind one class: the loss between points
columns      the same, remembered for each mount
link_budget  from a loss to a radio setting, a current and a battery's life
budgets      the same for every area, and `router_budget` for the links between a mesh's stations
normal       the normal distribution on arrays
chance       the chance that a sensor connects to any of several stations
kriging      the model's error between readings
corrections  what readings taken on site say about other links
channels     a channel for each station
fitting      least squares, with links that were not heard
doubts       what is wrong with a fit or its survey
calibration  the model's constants, fitted to a survey of measured links
"""
