"""Positions for rows that have only a name or an address."""
