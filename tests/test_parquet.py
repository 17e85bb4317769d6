"""Parquet tables, as Arrow writes them, against the same tables as text."""

import datetime
import decimal
import random
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from support import KARATE, info, outcome, refusal, write, write_edges


def save(columns, **options):
    parquet.write_table(pa.table(columns), "g.parquet", **options)
    return "g.parquet"


@pytest.mark.parametrize("compression", ["none", "snappy", "zstd", "gzip", "lz4"])
def test_many_rows_in_several_groups(compression):
    graph = nx.gnm_random_graph(5000, 70_000, seed=1)
    path = save(nx.to_pandas_edgelist(graph), compression=compression, row_group_size=45_000)
    facts = info(path)
    assert facts["format"] == "parquet"
    assert facts["fingerprint"] == info(write_edges("g.edges", graph))["fingerprint"]


def test_rows_that_are_no_plain_numbers_far_down():
    """Far from the start, plain numbers skip the text that every other row goes through."""
    draw, rows = np.random.default_rng(0), 1_500_000
    ends, weights = draw.integers(3000, size=(2, rows)), draw.uniform(0.1, 9, rows)
    ends[0, 1_100_000], ends[1, 1_200_000], weights[1_300_000] = -5, 2**40, 0
    frame = pd.DataFrame({"weight": weights, "source": ends[0], "target": ends[1]})
    frame.to_csv("g.csv", index=False)
    for flags in ([], ["--unweighted"]):
        assert info(save(frame), *flags)["fingerprint"] == info("g.csv", *flags)["fingerprint"]
    frame.loc[1_450_000, "weight"] = -1
    assert "line 1450002" in refusal("info", save(frame))


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (pa.uint64(), [2**64 - 1, 2**63, 7]),
        (pa.uint32(), [2**32 - 1, 2**31, 7]),
        (pa.int8(), [-128, 127, 7]),
        (pa.string(), ["#a", 'b\t"c"', "d\né"]),
        (pa.dictionary(pa.int8(), pa.string()), ["a", "b", "c"]),
    ],
)
def test_nodes_keep_their_names(kind, names):
    path = save({"source": pa.array(names, kind), "target": pa.array(names[1:] + names[:1], kind)})
    nx.write_graphml(nx.cycle_graph(names), "g.graphml")
    assert info(path)["fingerprint"] == info("g.graphml")["fingerprint"]


@pytest.mark.parametrize("kind", [pa.float16(), pa.float32(), pa.decimal128(5, 3), pa.decimal128(30, 4)])
def test_weights_keep_their_values(kind):
    values = [decimal.Decimal(own) for own in ("0.125", "-2.5", "16")]
    weights = pa.array(values, kind) if pa.types.is_decimal(kind) else pa.array(np.float64(values)).cast(kind)
    path = save({"source": [1, 2, 3], "target": [2, 3, 1], "weight": weights})
    expected = info("-", "--signed", input="a b weight\n1 2 0.125\n2 3 -2.5\n3 1 16\n")
    assert info(path, "--signed")["fingerprint"] == expected["fingerprint"]


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("kind", [pa.date32(), pa.timestamp("ms"), pa.timestamp("ns", "UTC")])
def test_times_are_dates(kind, is_old):
    days = [datetime.datetime(2021, *own) for own in ((1, 1), (1, 31, 23), (2, 1), (4, 30, 12))]
    columns = {"source": [1, 2, 3, 4], "target": [2, 3, 4, 1], "when": pa.array(days).cast(kind)}
    path = save(columns, use_deprecated_int96_timestamps=is_old)
    assert info(path, "--time", "when", "--slice-width", "1mo")["slices"] == 3


def test_gaps_lists_and_groups():
    columns = {"source": [1, 2, 3], "target": [2, 3, 1], "weight": [2, None, 4], "tags": [[1], [], [2, 3]]}
    facts, notes = outcome("info", save(columns))
    assert facts["total_weight"] == 7 and '"tags"' in notes
    assert "holds lists" in refusal("info", save({"id": [1, 2], "cites": [[2], [1]]}))
    assert "Brotli" in refusal("info", save(columns, compression="brotli"))
    graph = nx.read_edgelist(KARATE)
    groups = save({"node": list(graph), "community": [int(node) // 17 for node in graph]})
    halves = [{node for node in graph if int(node) // 17 == half} for half in (0, 1)]
    assert outcome("score", KARATE, groups)[0]["modularity"] == pytest.approx(
        nx.community.modularity(graph, halves)
    )


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_names_in_delta_encodings(encoding, version):
    frame = nx.to_pandas_edgelist(nx.les_miserables_graph())[["source", "target"]]
    frame.to_csv("g.csv", index=False)
    options = {"use_dictionary": False, "column_encoding": encoding, "data_page_version": version}
    assert info(save(frame, **options))["fingerprint"] == info("g.csv")["fingerprint"]


@pytest.mark.parametrize(
    ("options", "claim"),
    [
        # The unpacked size of the first page, the entries of its dictionary, and a count of lengths.
        ({"compression": "snappy"}, rb"(?<=^PAR1\x15\x04\x15)."),
        ({"compression": "none"}, rb"(?<=\x4c\x15)\x06"),
        (
            {"compression": "none", "use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"},
            rb"(?<=\x80\x01\x04)\x03",
        ),
    ],
)
def test_a_page_that_claims_gigabytes_is_refused(options, claim):
    whole = Path(save({"source": list("abc"), "target": list("bca")}, **options)).read_bytes()
    swollen = re.sub(claim, b"\xfe\xff\xff\xff\x07", whole, count=1, flags=re.DOTALL)
    assert "implausible size" in refusal("info", write("swollen.parquet", swollen))


def test_damage_never_ends_in_a_crash():
    table = nx.to_pandas_edgelist(nx.les_miserables_graph())
    whole, draw, refused = Path(save(table, compression="none")).read_bytes(), random.Random(0), 0
    assert "cut short" in refusal("info", write("cut.parquet", whole[:-100]))
    for _ in range(200):
        damaged = bytearray(whole)
        for _ in range(8):
            damaged[draw.randrange(5, len(whole))] = draw.randrange(256)
        facts, messages = outcome("info", write("damaged.parquet", damaged))
        assert facts or "error: damaged.parquet" in messages, messages
        refused += facts is None
    assert refused > 100
