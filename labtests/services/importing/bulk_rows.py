"""Packs new records as rows that are ready for the database, and inserts them in bulk.

Rows take a fraction of the memory of model instances, and inserting them needs little work while
the locks are held.
"""

import pickle
from collections.abc import Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

from django.db import connection, connections
from django.db.models import Field, JSONField, Model

from labtests import progress

_AS_THEY_ARE = (str, int, bool, float, type(None))


class PackedRows:
    """Holds one table's new rows, in batches. Each row starts with its ID."""

    def __init__(self) -> None:
        self.parts: list[bytes] = []  # pickled, which is a quarter of their size as tuples
        self.count = 0

    def add(self, model: type[Model], records: Sequence[Model]) -> None:
        self.parts.append(pickle.dumps(_prepared(model, records)))
        self.count += len(records)

    def __iter__(self) -> Iterator[list[list[Any]]]:
        return map(pickle.loads, self.parts)


@cache
def _fields(model: type[Model]) -> "tuple[Field[Any, Any], ...]":
    return tuple(model._meta.concrete_fields)


def _prepared(model: type[Model], records: Sequence[Model]) -> list[list[Any]]:
    """Return each record as a list of the values that the database takes."""
    database, fields = connections[connection.alias], _fields(model)
    values_of = attrgetter(*(field.attname for field in fields))
    last: dict[int, tuple[object, object]] = {}  # records that are made together share a time

    def prepared(at: int, value: object) -> object:
        if at not in last or last[at][0] is not value:
            last[at] = value, fields[at].get_db_prep_save(value, database)
        return last[at][1]

    is_json = [isinstance(field, JSONField) for field in fields]
    return [
        [
            prepared(at, value) if is_json[at] or type(value) not in _AS_THEY_ARE else value
            for at, value in enumerate(values_of(record))
        ]
        for record in records
    ]


def _reserve_ids(model: type[Model], count: int) -> Sequence[int]:
    """Return IDs for `count` new rows. On SQLite, the caller's write lock keeps them free."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
                [table, count],
            )
            return sorted(pk for (pk,) in cursor.fetchall())
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone() or (0,)
    return range(last + 1, last + 1 + count)


def insert(model: type[Model], packed: PackedRows, real: dict[int, int]) -> None:
    """Insert the rows, with real IDs in place of their stand-ins. Call this inside a transaction.

    `real` has the ID that each stand-in became. It gains those of these rows, if others can refer
    to them.
    """
    fields, done = _fields(model), 0
    links = [at for at, field in enumerate(fields) if field.is_relation]
    has_own_id, is_a_parent = not model._meta.pk.is_relation, bool(model._meta.related_objects)
    ids = iter(_reserve_ids(model, packed.count) if has_own_id and packed.count else ())
    for rows in packed:
        progress.report(f"Storing {model._meta.verbose_name_plural}", done, packed.count)
        for row in rows:
            if has_own_id:
                stand_in, row[0] = row[0], next(ids)
                if is_a_parent:
                    real[stand_in] = row[0]
            for at in links:
                row[at] = real.get(row[at], row[at])
        if rows:
            _send(model, rows)
        done += len(rows)


def _send(model: type[Model], rows: list[list[Any]]) -> None:
    """Insert one batch by the quickest way that the database has."""
    fields, quote = _fields(model), connection.ops.quote_name
    columns = ", ".join(quote(str(each.column)) for each in fields)
    into, placeholders = (
        f"{quote(model._meta.db_table)} ({columns})",
        ", ".join(["%s"] * len(fields)),
    )
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {into} VALUES ({placeholders})", rows)
