"""The ways to find the forces: least work, the force method, and iteration for nonlinear members."""
