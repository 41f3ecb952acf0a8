"""An upper bound on the factor by which the loads must grow to buckle the structure."""
