"""Travel times and shapes along the roads of an OpenStreetMap extract."""
