"""ECPC, the algorithm of Liu, Kou, Chen and Sherali, with a module for each step of their section 4.

    path_loss   the paper's radio model: distance, plus a loss for each floor
    expansion   stretch the building upwards, until distance alone stands for the floors' loss
    clustering  merge the sensing areas until one cluster is left for each station
    location    put each station at its cluster's best point
    projection  shrink the building again, and move each station to the nearest ceiling
    power       let each area join its best station, at the least power that reaches it

`algorithm` runs the steps in order, and `guarantee` is the paper's bound on how far off the result can be.
"""
