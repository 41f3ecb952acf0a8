"""Every word that a worksheet may use: titles, headers, types, directions and units."""
