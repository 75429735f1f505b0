"""Writes good.csv again with other programs than Parquet.Net: python3 write.py, with pyarrow, duckdb and xlwt installed."""

import csv
import datetime
import decimal
import pathlib

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt

here = pathlib.Path(__file__).parent
rows = list(csv.DictReader(open(here / "good.csv")))
parsers = {"time": datetime.datetime.fromisoformat, "score": float, "outcome": int, "age": int}
cells = {name: [parsers.get(name, str)(row[name]) for row in rows] for name in rows[0]}


def arrow(name, types, **options):
    columns = {"history": pa.array([[{"code": "a", "count": i}] * (i % 3) for i in range(len(rows))])}
    for column, values in cells.items():
        kind = types.get(column)
        if kind is not None and pa.types.is_decimal(kind):
            columns[column] = pa.array([decimal.Decimal(str(value)) for value in values], kind)
        else:
            columns[column] = pa.array(values) if kind is None else pa.array(values).cast(kind)
    columns["sparse"] = pa.array([None if i % 3 else i - 30 for i in range(len(rows))], pa.int16())
    pq.write_table(pa.table(columns), here / f"arrow-{name}.parquet", store_schema=False, **options)


arrow("snappy", {"score": pa.float32(), "time": pa.timestamp("ns", "Asia/Tokyo"), "site": pa.dictionary(pa.int8(), pa.string())})
arrow("int96", {"score": pa.decimal128(38, 18), "age": pa.uint8()}, use_deprecated_int96_timestamps=True, compression="gzip")
arrow(
    "second-pages",
    {"outcome": pa.bool_(), "time": pa.timestamp("ms"), "score": pa.decimal128(5, 4), "age": pa.decimal128(12, 2)},
    data_page_version="2.0",
    store_decimal_as_integer=True,
    write_page_checksum=True,
    compression="zstd",
    row_group_size=25,
)
arrow(
    "deltas",
    {"age": pa.int32(), "outcome": pa.bool_()},
    use_dictionary=False,
    compression={"id": "brotli", "time": "lz4", "score": "lz4"},
    column_encoding={
        "id": "DELTA_BYTE_ARRAY",
        "site": "DELTA_LENGTH_BYTE_ARRAY",
        "time": "DELTA_BINARY_PACKED",
        "age": "DELTA_BINARY_PACKED",
        "sparse": "DELTA_BINARY_PACKED",
        "score": "BYTE_STREAM_SPLIT",
    },
    data_page_size=64,
    write_batch_size=16,
)
duckdb.sql(
    f"""copy (select map {{'a': 1}} as tags, * replace (score::float as score, outcome = 1 as outcome), {{'x': age}} as record
    from read_csv('{here / "good.csv"}')) to '{here / "duckdb.parquet"}' (parquet_version v2)"""
)

book = xlwt.Workbook()
sheet = book.add_sheet("Cases")
styles = {"time": xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")}
for column, (name, values) in enumerate(cells.items()):
    sheet.write(0, column, name)
    for line, value in enumerate(values, 1):
        sheet.write(line, column, value, styles.get(name, xlwt.Style.default_style))
book.save(here / "good.xls")

book = xlwt.Workbook()
sheet = book.add_sheet("Cases")
for column, name in enumerate(["score", "outcome", "risk"]):
    sheet.write(0, column, name)
for line, score in enumerate(cells["score"][:10], 1):
    sheet.write(line, 0, score)
    sheet.write(line, 1, xlwt.Formula(f"IF(A{line + 1}>0.5,1,0)"))
    sheet.write(line, 2, xlwt.Formula(f"A{line + 1}"))
book.save(here / "formulas.xls")
