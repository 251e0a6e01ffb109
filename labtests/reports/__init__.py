"""What pages and PDFs show: results as text, chart geometry, and documents."""
