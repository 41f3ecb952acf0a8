"""One member: its shape, its statics as a simple span, and its integrals."""
