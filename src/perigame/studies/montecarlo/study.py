"""The results of a study, read from its folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from perigame._checks import whole
from perigame.errors import InputError, suggest
from perigame.files.text import PathLike, as_path
from perigame.scenario import Scenario
from perigame.studies.montecarlo import parquet
from perigame.studies.montecarlo.compute import perimeter_named
from perigame.studies.montecarlo.folder import part_path, read_layout, read_part
from perigame.studies.montecarlo.layout import Layout, Part

if TYPE_CHECKING:
    import pyarrow
    from matplotlib.figure import Figure


def load_study(folder: PathLike) -> "Study":
    """Open the folder of a study, which may be unfinished or still running."""
    path = as_path(folder).absolute()
    return Study(path, read_layout(path))


class Study:
    """The rows that a study has finished. Nothing is read until it is asked for."""

    def __init__(self, folder: Path, layout: Layout) -> None:
        self.folder = folder
        self._layout = layout

    @property
    def spec(self) -> dict[str, Any]:
        """The spec, with its defaults and outlines written out. `run_study` accepts it."""
        return self._layout.spec.plain()

    @property
    def complete(self) -> bool:
        """Whether every part is there."""
        return all(part_path(self.folder, part).exists() for part in self._layout.parts())

    def table(self, columns: Sequence[str] | None = None) -> "pyarrow.Table":
        """The finished rows in order: the named `columns`, or all but the two of positions."""
        import pyarrow as pa

        first = self._read(next(self._finished()), None).column_names
        if isinstance(columns, str):
            columns = [columns]
        for name in columns or ():
            if name not in first:
                raise InputError(f"columns: unknown {name!r}; {suggest(name, first)}")
        chosen = list(columns or (name for name in first if name not in parquet.STARTS))
        return pa.concat_tables(self._read(part, chosen) for part in self._finished())

    def summary(self) -> "pyarrow.Table":
        """The mean of each measure in each setting, with its 95% confidence interval."""
        import pyarrow as pa

        return pa.Table.from_pylist(self._summary())

    def plot(self) -> "Figure":
        """The summary as a Matplotlib figure."""
        from perigame.studies.montecarlo.plot import plot_summary

        return plot_summary(self._layout.spec, self._summary())

    def scenario(self, row: int) -> Scenario:
        """The start of the game whose ``row`` column is `row`, exactly as it was solved."""
        layout, row = self._layout, whole(row, "row")
        if row >= layout.rows:
            raise InputError(f"row: {row} is beyond the study's last row, {layout.rows - 1}")
        part = layout.part_of(row)
        if not part_path(self.folder, part).exists():
            raise InputError(f"row: {row} has not been computed; resume the study")
        table = self._read(part, parquet.STARTS)
        arcs, points = (column[row - layout.first_row(part)].as_py() for column in table.columns)
        setting = layout.settings[part.setting]
        speeds = setting.defender_speed, setting.intruder_speed
        return Scenario(perimeter_named(layout, setting.perimeter), arcs, points, *speeds)

    def _summary(self) -> list[dict[str, Any]]:
        from perigame.studies.montecarlo.summary import measures, summarise

        columns = measures(self._layout)
        tables = ((part, self._read(part, columns)) for part in self._finished())
        return summarise(self._layout, tables)

    def _finished(self) -> Iterator[Part]:
        found = False
        for part in self._layout.parts():
            if part_path(self.folder, part).exists():
                found = True
                yield part
        if not found:
            raise InputError(f"{self.folder}: no row has been computed yet; resume the study")

    def _read(self, part: Part, columns: Sequence[str] | None) -> Any:
        try:
            return parquet.decode(read_part(self.folder, self._layout, part), columns)
        except InputError as error:
            raise InputError(f"{error}; run the study again to repair it") from None

    def __repr__(self) -> str:
        settings, samples = len(self._layout.settings), self._layout.spec.samples
        return f"<Study: {settings:,} settings of {samples:,} samples in {str(self.folder)!r}>"
