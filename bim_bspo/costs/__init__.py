"""What a plan takes to buy and to run.

bill  each item's quantity, its price if the settings give one, and their total
"""
