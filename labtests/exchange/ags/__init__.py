"""AGS4, in and out."""
