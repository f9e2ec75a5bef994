"""Gateways, routers and their routes, on a graph of links alone. It knows nothing of radio or geometry.

problem    what is asked, and a `Layout` that answers it
search     the fewest gateways, then the fewest routers, then the least cost. It uses those below.
joining    routers that join the pieces of a cover
dividing   a large mesh, cut into networks of the size that the protocol allows
networks   the network of each station and row
group      one network's stations, added and taken out one by one
exchange   the inner loop, which moves so many stations until they cover and connect. Its parts are `slots`, `faults`
           and `filling`.
bound      how few stations and gateways any mesh needs

Once the stations are chosen:

routes     each one's network, parent and hops, and what a failure would cut off
chance     how surely the routes hold
"""
