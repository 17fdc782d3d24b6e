"""Files as people save them: archives, text, tables and GeoJSON."""
