"""The add-in for LibreOffice Calc."""
