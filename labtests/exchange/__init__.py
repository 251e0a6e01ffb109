"""Files in and out: AGS4, spreadsheets and JSON."""
