"""A variant's data with the drawn values put in, and which of it a student needs beside the figure."""
