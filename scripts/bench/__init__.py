"""Benchmarks of pcacd against its peers."""
