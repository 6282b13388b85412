"""Data and the palette, as text that a web page can hold."""

import json

from perigame.viz import palette


def script_json(data: object) -> str:
    """`data` as JSON that cannot end the ``<script>`` element that holds it."""
    return json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


def palette_css() -> str:
    """The palette as CSS variables, for the system's theme or the one in ``data-theme``."""

    def theme(name: str, colors: dict[str, str]) -> str:
        return f"color-scheme:{name};" + "".join(f"--{key}:{hue};" for key, hue in colors.items())

    light, dark = theme("light", palette.LIGHT), theme("dark", palette.DARK)
    roles = "".join(
        f"--role-{role}:var(--{color});--dash-{role}:{' '.join(map(str, palette.DASHES[role]))};"
        for role, color in palette.ROLE_COLORS.items()
    )
    return (
        f":root{{{light}{roles}--region-opacity:{palette.REGION_OPACITY}}}\n"
        f"@media (prefers-color-scheme:dark){{:root:not([data-theme=light]){{{dark}}}}}\n"
        f":root[data-theme=dark]{{{dark}}}\n"
    )
