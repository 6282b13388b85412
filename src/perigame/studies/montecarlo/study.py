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
    """Open the folder of a study, which may be unfinished or still running.

    No code runs: a policy of your own is stored only by its name and a hash.

    Args:
        folder: Where `run_study` or ``perigame study`` wrote it.

    Returns:
        The study, with the rows that are finished.

    Raises:
        InputError: If the folder holds no study, or one that is damaged or of a later version.

    Examples:
        >>> import perigame as pg
        >>> spec = {"samples": 5, "defenders": 3, "intruders": 2, "distance": 0.5}
        >>> _ = pg.run_study(spec, "bounds", workers=1)
        >>> pg.load_study("bounds").spec["defenders"]
        [3]
    """
    path = as_path(folder).absolute()
    return Study(path, read_layout(path))


class Study:
    """The rows that a study has finished, from `run_study` or `load_study`.

    A row is one sample of one setting, and a setting is one combination of the spec's values.
    Lengths and times are in the spec's units. Nothing is read until it is asked for.

    Attributes:
        folder: Where it is stored, as an absolute path.

    Examples:
        >>> import perigame as pg
        >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
        >>> study = pg.run_study(spec, "bounds", workers=1)
        >>> row = study.table().to_pylist()[7]
        >>> row["defenders"], row["sample"]
        (6, 2)
        >>> pg.solve(study.scenario(7)).upper == row["upper"]
        True
    """

    def __init__(self, folder: Path, layout: Layout) -> None:
        self.folder = folder
        self._layout = layout

    @property
    def spec(self) -> dict[str, Any]:
        """The spec, with its defaults and outlines written out.

        `run_study` accepts it, once any callables are put back in place of their names.
        """
        return self._layout.spec.plain()

    @property
    def complete(self) -> bool:
        """Whether every part is there."""
        return all(part_path(self.folder, part).exists() for part in self._layout.parts())

    def table(self, columns: Sequence[str] | None = None) -> "pyarrow.Table":
        """Read the finished rows, in order, into memory.

        Args:
            columns: The names of those to read. By default they are all but ``defender_arcs`` and
                ``intruder_points``, which hold the starts.

        Returns:
            A table with the setting, the bounds and any game's outcome in each row.

        Examples:
            >>> import perigame as pg
            >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
            >>> study = pg.run_study(spec, "bounds", workers=1)
            >>> study.table(["defenders"])["defenders"].to_pylist()
            [3, 3, 3, 3, 3, 6, 6, 6, 6, 6]
        """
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
        """The mean of each measure in each setting, with its 95% confidence interval.

        Returns:
            The content of ``summary.csv``: the setting's values, and ``measure``, ``samples``,
            ``mean``, ``ci_low``, ``ci_high``, ``sd``, ``min`` and ``max``.

        Examples:
            >>> import perigame as pg
            >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
            >>> study = pg.run_study(spec, "bounds", workers=1)
            >>> means = study.summary().to_pylist()
            >>> [row["measure"] for row in means if row["defenders"] == 3]
            ['lower', 'upper', 'q_lg', 'q_mm', 'exact']
        """
        import pyarrow as pa

        return pa.Table.from_pylist(self._summary())

    def plot(self) -> "Figure":
        """Draw the mean score, or the mean upper bound if no game was played.

        Returns:
            The Matplotlib figure of ``summary.png``, with at most 12 panels.

        Examples:
            >>> import perigame as pg
            >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
            >>> study = pg.run_study(spec, "bounds", workers=1)
            >>> study.plot().savefig("bounds.pdf")
        """
        from perigame.studies.montecarlo.plot import plot_summary

        return plot_summary(self._layout.spec, self._summary())

    def scenario(self, row: int) -> Scenario:
        """The start of one game, exactly as it was solved.

        Args:
            row: Its number in the ``row`` column, from 0.

        Returns:
            The scenario, for `solve`, `simulate` or `save`.

        Examples:
            >>> import perigame as pg
            >>> spec = {"samples": 5, "defenders": [3, 6], "intruders": 2, "distance": 0.5}
            >>> study = pg.run_study(spec, "bounds", workers=1)
            >>> study.scenario(7).defenders.shape
            (6,)
        """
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
