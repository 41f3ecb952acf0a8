"""The Equilibrium sheet, and the choice of the redundants that it releases."""
