"""Numbers, formulas and an author's wording, as a student reads them."""
