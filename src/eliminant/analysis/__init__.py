"""Typed results, checking claims, counting solutions, parameter regions and plots."""
