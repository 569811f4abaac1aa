"""From cells to a sheet: where the table stands, and what `headers=`, `alias=` and `fill=` say of it."""
