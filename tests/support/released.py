"""What commit 0537688 stored, from tests/released/. Those files are never made again."""

import gzip
from pathlib import Path

RELEASED = Path(__file__).parents[1] / "released" / "0537688"


def unpacked(name, folder):
    """The project file of a released job, copied to the folder with its revision A and its build in out/."""
    for source in (path for path in (RELEASED / name).rglob("*") if path.is_file()):
        target, data = folder / str(source.relative_to(RELEASED / name)).removesuffix(".gz"), source.read_bytes()
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(gzip.decompress(data) if source.suffix == ".gz" else data)
    return folder / "job.toml"
