"""A table that Spark, Dask or pandas saved as a folder of parquet parts."""

import io
from pathlib import Path

from holdshort.errors import InputError
from holdshort.files.reading.inputs import InputFile, Source, input_file, reading
from holdshort.files.reading.walking import as_folder, paths_in
from holdshort.scenario.ceilings import MEGABYTE, require_at_most

_SUFFIXES = (".parquet", ".parq", ".pq")


def table_file(source: Source, ceiling: str = "megabytes") -> InputFile:
    """A file as it is, or a folder's parts as one file. A subfolder such as month=7 gives a column."""
    if not (folder := as_folder(source)):
        return input_file(source)
    name = folder.resolve().name
    with reading(name):
        parts = sorted(path for path in paths_in(folder) if _is_part(path, folder))
        if not parts:
            raise InputError(f"{source} is a folder with no parquet parts, where a table is needed.")
        require_at_most(ceiling, sum(part.stat().st_size for part in parts) / MEGABYTE, name)
    return InputFile.of_bytes(name, _joined(parts, folder, name))


def _is_part(path: Path, folder: Path) -> bool:
    is_aside = any(step.startswith("_") for step in path.relative_to(folder).parts)
    is_named = path.suffix.lower() in _SUFFIXES or (not path.suffix and path.name.startswith(("part", "0")))
    return is_named and not is_aside


def _joined(parts: list[Path], folder: Path, name: str) -> bytes:
    import pyarrow as arrow
    from pyarrow import dataset, parquet

    paths, joined = [part.as_posix() for part in parts], io.BytesIO()
    layout = {"partitioning": "hive", "partition_base_dir": folder.as_posix()}
    try:
        # Left alone, a dataset has only the columns of its first part.
        schemas = [dataset.dataset(paths, **layout).schema, *map(parquet.read_schema, paths)]
        schema = arrow.unify_schemas(schemas, promote_options="permissive")
        table = dataset.dataset(paths, schema, **layout)
        require_at_most("rows", table.count_rows(), name)
        with parquet.ParquetWriter(joined, schema) as writer:
            for batch in table.to_batches():
                writer.write_batch(batch)
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read as the parts of one parquet table ({error}).") from None
    return joined.getvalue()
