"""Fatigue lives."""

from .question import LIFE

__all__ = ["LIFE"]
