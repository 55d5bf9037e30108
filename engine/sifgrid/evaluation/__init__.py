"""Evaluation: inputs, then ratios, then status, then kernels."""
