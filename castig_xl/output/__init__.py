"""Holds `report`, an import path that released programs use."""
