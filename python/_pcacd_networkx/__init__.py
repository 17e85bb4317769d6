"""Tells networkx of the backend."""
