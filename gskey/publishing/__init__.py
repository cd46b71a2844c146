"""Parameters, checks and figures for notebooks; running them; building the book."""
