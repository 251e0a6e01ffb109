"""New records as rows that are ready for the database.

They take a fraction of the memory of model instances, and inserting them needs little work while
the locks are held.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

from django.db import connection, connections
from django.db.models import Field, JSONField, Model

from labtests import progress

Row = tuple[Any, ...]

_AS_THEY_ARE = (str, int, bool, float, type(None))
_AT_ONCE = 5000


@cache
def _fields(model: type[Model]) -> "tuple[Field[Any, Any], ...]":
    return tuple(model._meta.concrete_fields)


def packed(model: type[Model], records: Iterable[Model]) -> list[Row]:
    database, fields = connections[connection.alias], _fields(model)
    values_of = attrgetter(*(field.attname for field in fields))
    last: dict[int, tuple[object, object]] = {}  # records that are made together share a time

    def prepared(at: int, value: object) -> object:
        if at not in last or last[at][0] is not value:
            last[at] = value, fields[at].get_db_prep_save(value, database)
        return last[at][1]

    is_json = [isinstance(field, JSONField) for field in fields]
    return [
        tuple(
            [
                prepared(at, value) if is_json[at] or type(value) not in _AS_THEY_ARE else value
                for at, value in enumerate(values_of(record))
            ]
        )
        for record in records
    ]


def reserve_ids(model: type[Model], count: int) -> Sequence[int]:
    """Call inside the transaction that will use them."""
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


def insert(model: type[Model], rows: list[Row], real_id: Callable[[Any], Any]) -> None:
    """`real_id` gives the ID that takes a stand-in's place."""
    fields, quote = _fields(model), connection.ops.quote_name
    links = [at for at, field in enumerate(fields) if field.primary_key or field.is_relation]
    into = (
        f"{quote(model._meta.db_table)} ({', '.join(quote(str(each.column)) for each in fields)})"
    )

    def linked(row: Row) -> list[Any]:
        values = list(row)
        for at in links:
            values[at] = real_id(values[at])
        return values

    for start in range(0, len(rows), _AT_ONCE):
        progress.report(f"Storing {model._meta.verbose_name_plural}", start, len(rows))
        some = [linked(row) for row in rows[start : start + _AT_ONCE]]
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                    for row in some:
                        copy.write_row(row)
            else:
                cursor.executemany(
                    f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(fields))})", some
                )
