"""How much memory, in MiB, each job asks the scheduler for."""

import math
import os

MIB = 1 << 20
# For the Snakemake process that wraps a job on a cluster.
MARGIN_MB = 200
# For one mapping thread's batches of reads.
THREAD_MB = 64
# Indexing keeps to the memory it is given. Less than this makes it work in more pieces.
INDEX_BYTES_PER_BASE = 4
BISULFITE_BYTES_PER_BASE = 6
INDEX_FLOOR_MB = 300
# Assumed for a compressed reference.
BASES_PER_COMPRESSED_BYTE = 4


def index_mb(reference: str, bisulfite: bool) -> int:
    with open(reference, "rb") as file:
        plain = b">" in file.read(4)
    bases = os.path.getsize(reference) * (1 if plain else BASES_PER_COMPRESSED_BYTE)
    bytes_per_base = BISULFITE_BYTES_PER_BASE if bisulfite else INDEX_BYTES_PER_BASE
    return MARGIN_MB + INDEX_FLOOR_MB + math.ceil(bases * bytes_per_base / MIB)


def map_mb(index: str, sort_mb: int, threads: int) -> int:
    """Snakemake asks again once the index exists."""
    return MARGIN_MB + math.ceil(os.path.getsize(index) / MIB) + sort_mb + threads * THREAD_MB
