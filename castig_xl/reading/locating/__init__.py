"""Where the tables are on the sheets, and which cells were left unread. Begin with `table_finding`."""
