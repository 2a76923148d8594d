"""Puts a benchmark's output into the manual, between the two comments that name its part."""

from pathlib import Path


def marks(part: str) -> tuple[str, str]:
    return f"<!-- {part} -->", f"<!-- end of {part} -->"


def update(page: Path, part: str, output: str) -> None:
    (start, end), text = marks(part), page.read_text(encoding="utf-8")
    before, after = text[: text.index(start)], text[text.index(end) :]
    page.write_text(f"{before}{start}\n{output.strip()}\n\n{after}", encoding="utf-8")
