"""The algebra of closed forms. Importing anything here loads SymPy."""
