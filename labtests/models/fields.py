"""Defines the model field that stores a number with its digits and its unit."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django.db import models

from labtests.mechanics.measurement.units import Amount

_Value = TypeVar("_Value", Amount, Amount | None)

if TYPE_CHECKING:  # Django's Field takes type arguments only in its stubs

    class _Field(models.Field[Any, _Value], Generic[_Value]): ...
else:

    class _Field(models.Field, Generic[_Value]): ...


class AmountField(_Field[_Value]):
    """An AmountField stores a number and its unit as text, such as `19.00 g`.

    `19` and `19.00` claim different precisions, and a decimal column would store them alike.
    """

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *args: Any) -> Amount | None:
        return self.to_python(value)

    def to_python(self, value: Amount | str | None) -> Amount | None:
        return Amount.from_stored(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Amount | str | None) -> str | None:
        return None if value is None else str(value)

    def get_default(self) -> Amount | None:
        return self.to_python(super().get_default())
