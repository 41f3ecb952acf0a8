"""A module for each sheet of a workbook. A sheet that has helpers is a package, and is in its `sheet`."""
