"""Playing a game: the engine, its record, and the policies of both sides."""
