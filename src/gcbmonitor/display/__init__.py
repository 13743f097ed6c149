"""Words, figures and the theme."""
