"""The monitor and what it finds, as data. The wording is in `display`."""
