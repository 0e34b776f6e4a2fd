#!/usr/bin/env python3
"""Print the bands in which a Wi-Fi network may be run outdoors, by country, from wireless-regdb's regulatory.db.

scripts/import_regdb.py /lib/firmware/regulatory.db > data/regions/outdoor-bands.csv

The layout of the file is that of `struct fwdb_header` and its parts in Linux's net/wireless/reg.c.
"""

import struct
import sys
from collections.abc import Iterator
from pathlib import Path

MAGIC = (b"RGDB", 20)
NO_OFDM, NO_OUTDOOR, DFS, NO_INITIATING = 1, 2, 4, 8
# 2.4 GHz, 5 GHz and 60 GHz.
BANDS_MHZ = [(2400, 2500), (5000, 5925), (57000, 71000)]


def countries(database: bytes) -> Iterator[tuple[str, int]]:
    """Each code, with the offset of its collection of rules."""
    for code, pointer in struct.iter_unpack(">2sH", database[8 : len(database) // 4 * 4]):
        if pointer == 0:
            return
        if code.isalpha():
            yield code.decode().lower(), 4 * pointer


def outdoor_bands(database: bytes, collection: int) -> Iterator[str]:
    header_length, count = struct.unpack_from(">BB", database, collection)
    for pointer in struct.unpack_from(f">{count}H", database, collection + header_length + header_length % 2):
        _, flags, eirp_mbm, *kilohertz = struct.unpack_from(">BBHIII", database, 4 * pointer)
        low_mhz, high_mhz, width_mhz = (khz / 1000 for khz in kilohertz)
        is_wanted = any(low_mhz < high and high_mhz > low for low, high in BANDS_MHZ)
        if is_wanted and not flags & (NO_OFDM | NO_OUTDOOR | NO_INITIATING):
            yield f"{low_mhz:g},{high_mhz:g},{width_mhz:g},{eirp_mbm / 100:g},{str(bool(flags & DFS)).lower()}"


def main() -> None:
    database = Path(sys.argv[1]).read_bytes()
    if struct.unpack_from(">4sI", database) != MAGIC:
        sys.exit(f"{sys.argv[1]} is not a regulatory.db of version {MAGIC[1]}")
    print("country,low_mhz,high_mhz,widest_mhz,eirp_dbm,dfs")
    for code, collection in countries(database):
        for band in outdoor_bands(database, collection):
            print(f"{code},{band}")


if __name__ == "__main__":
    main()
