"""The discrete optimiser. It chooses sites (columns) to serve rows, and knows nothing of radio or geometry.

matrix      the problem: what it costs to serve each row from each site
cover       the fewest sites that serve every row
select      the cheapest choice of so many sites, with a lower bound. It uses the four below.
swap        a search that exchanges one site at a time
windows     the same for large plans, a neighbourhood at a time
relaxation  a lower bound, from a price on each row
branching   a tighter bound, by splitting the possible plans into groups
parts       the pieces of a problem that share no row
highs       the programs that are small enough for the HiGHS solver
effort      when to stop

Backups and capacities have a search of their own, and share the bound.

assignment       which open site serves each row, within the capacities
ruled_swap       a search that exchanges one site at a time
ruled            the same for large plans, and for the fewest sites
capacity_prices  the relaxation's steps where sites have a capacity

A chance of failing depends on all of a row's open sites, and not only on its best.

failures       that problem, and its search
failure_bound  its lower bound
"""
