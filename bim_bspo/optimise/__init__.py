"""The discrete optimiser. It chooses sites (columns) to serve rows, and knows nothing of radio or geometry.

matrix      the problem: what it costs to serve each row from each site
cover       the fewest sites that serve every row
select      the cheapest choice of so many sites, with a lower bound. It uses the four below.
swap        a search that exchanges one site at a time
windows     the same for large plans, a neighbourhood at a time
relaxation  a lower bound, from a price on each row
branching   a tighter bound, by splitting the possible plans into groups
highs       the programs that are small enough for the HiGHS solver
effort      when to stop
"""
