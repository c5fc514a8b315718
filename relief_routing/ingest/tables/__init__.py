"""From any table or GIS file to typed columns."""
