"""Strategies, tasks, the store, and local and Dask execution."""
