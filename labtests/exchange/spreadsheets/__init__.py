"""Sample lists and weighings from spreadsheets."""
