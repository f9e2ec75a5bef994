"""ECPC (expansion, clustering, projection, contraction), a module for each step of the paper's section 4."""
