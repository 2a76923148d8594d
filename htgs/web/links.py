"""Addresses of the dashboard's pages, under whatever path prefix it is served."""

from collections.abc import Iterable

from dash import get_relative_path


def href(path: str) -> str:
    return get_relative_path(path)


def run_href(run_id: str) -> str:
    return href(f"/s/{run_id}")


def compare_href(run_ids: Iterable[str]) -> str:
    """The first run is the baseline."""
    return href(f"/compare?runs={','.join(run_ids)}")


def year_href(run_id: str) -> str:
    return href(f"/year?run={run_id}")


def review_href(run_id: str) -> str:
    return href(f"/review?run={run_id}")
