"""Systems, the readers for problem files, and the catalogue of published problems."""
