"""What all models share."""

from typing import Annotated

from sqlalchemy import BigInteger, Double, Integer, Text
from sqlalchemy.orm import DeclarativeBase, mapped_column

# Writers assign keys themselves: DuckDB has no SERIAL.
Key = Annotated[int, mapped_column(Integer, primary_key=True, autoincrement=False)]
BigKey = Annotated[int, mapped_column(BigInteger, primary_key=True, autoincrement=False)]


class Base(DeclarativeBase):
    # The default Float is 32-bit on DuckDB.
    type_annotation_map = {float: Double, str: Text}  # noqa: RUF012
