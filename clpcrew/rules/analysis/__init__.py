"""The one range analyser, behind the loader, limits, linter, specialiser and compiler."""
