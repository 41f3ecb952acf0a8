"""The members together: freedoms, equilibrium, flexibility, and the response to a loading."""
