"""Every option, declared once in `declared`. The front ends and the reference follow from it."""
