from mineplanner.search.bound.optimum import find_optimum as find_optimum  # SHIM
