"""Planning a defence for a site: how large a team it needs, and where the team stands."""
