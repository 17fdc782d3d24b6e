"""Bulk data for static/map/blobs.js: a header's length, the JSON header, then typed arrays."""

import json
import struct
from typing import Any

import numpy as np

from holdshort_dashboard.server.assets import Blob

_TYPE_OF_KIND = {"f": "f4", "i": "i4", "u": "i4", "b": "u1"}


def pack(**content: Any) -> Blob:
    """Arrays are flattened and narrowed to 32 bits; everything else travels as JSON."""
    fields, arrays, body = {}, {}, bytearray()
    for name, value in content.items():
        if isinstance(value, np.ndarray):
            kind = _TYPE_OF_KIND[value.dtype.kind]
            arrays[name] = (kind, len(body), value.size)
            body += value.astype(f"<{kind}").tobytes()
            body += bytes(-len(body) % 4)  # typed arrays must be aligned
        else:
            fields[name] = value
    header = json.dumps({"fields": fields, "arrays": arrays}, allow_nan=False).encode()
    header += b" " * (-len(header) % 4)
    return Blob(struct.pack("<I", len(header)) + header + body)
