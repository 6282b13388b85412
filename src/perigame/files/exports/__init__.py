"""A route with its posts and sectors, for map programs, spreadsheets and ground stations."""
