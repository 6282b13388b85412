"""How deep a file may nest its lists, objects or brackets, in any format."""

MAX_DEPTH = 32
TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep, which is the limit"
