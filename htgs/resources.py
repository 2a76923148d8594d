"""Where the example data and the web assets are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def _folder(name: str) -> Path:
    in_checkout = (_PACKAGE.parent / "pyproject.toml").is_file() and (_PACKAGE.parent / name).is_dir()
    return _PACKAGE.parent / name if in_checkout else _PACKAGE / f"_{name}"


DATA_DIR = _folder("data")
ASSETS_DIR = _folder("assets")
