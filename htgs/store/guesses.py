"""Recent wrong passwords, counted in the database so that every server keeps the same limit."""

from sqlalchemy import delete, insert, select

from htgs.store.database import Database
from htgs.store.tables import guesses

WINDOW_S = 300
MOST_FROM_ONE = 10
MOST_FROM_ALL = 200


def count_guess(database: Database, source: str) -> float:
    """Counts a guess before it is judged. Past a limit it counts nothing, and returns the seconds to wait."""
    with database.writing() as connection:
        now = database.now()
        connection.execute(delete(guesses).where(guesses.c.made_at <= now - WINDOW_S))
        recent = connection.execute(select(guesses).order_by(guesses.c.made_at)).all()
        own = [guess for guess in recent if guess.source == source]
        for counted, most in ((own, MOST_FROM_ONE), (recent, MOST_FROM_ALL)):
            if len(counted) >= most:
                return counted[0].made_at + WINDOW_S - now
        connection.execute(insert(guesses).values(source=source, made_at=now))
    return 0


def take_back_guess(database: Database, source: str) -> None:
    """It was right. Earlier ones still count: colleagues can share an address with someone who is guessing."""
    latest = select(guesses.c.id).where(guesses.c.source == source).order_by(guesses.c.id.desc()).limit(1)
    with database.writing() as connection:
        connection.execute(delete(guesses).where(guesses.c.id == latest.scalar_subquery()))
