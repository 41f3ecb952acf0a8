"""What one cell or one column says: quantities, expressions, parameters and names."""
