"""Warnings at the line of the user's program that called sifgrid, and notes in its log."""

import functools
import logging
import os
import sys
import warnings

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@functools.cache
def log_note(subject: str, note: str) -> None:
    """Once. It logs and does not warn, so a program that raises on warnings goes on."""
    logging.getLogger("sifgrid").warning(f"{subject}: {note}")
