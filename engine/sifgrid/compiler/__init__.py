"""Turns expressions into SIMD kernels, caches them on disk, and runs them over broadcast arrays."""
