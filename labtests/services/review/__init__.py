"""From submission to certificate."""
