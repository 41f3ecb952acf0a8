"""How a formula is spelt: as text, as a spreadsheet formula or as LaTeX, and in what order."""
