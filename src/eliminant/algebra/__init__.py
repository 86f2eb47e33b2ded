"""Exact polynomial arithmetic, interpolation, reconstruction and real roots. No I/O."""
