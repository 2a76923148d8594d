"""A box to drop a file on. The browser refuses a file that is too large, in words, before reading it."""

import base64
import binascii
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.files.limits import MAX_FILE_BYTES, MEGABYTE
from htgs.web.components.layout import icon
from htgs.web.components.states import notice


def upload_box(id: str, title: str, hint: str, multiple: bool = False) -> Component:
    """The callback should set `contents` back to None, or the same file chosen again is not noticed."""
    words = html.Div([html.Div(title, className="dropzone-title"), html.Div(hint, className="note")])
    look: dict[str, Any] = {"className": "dropzone", "className_active": "over"}
    # The label names the file field for screen readers, and opens it on a click.
    box = html.Label(dcc.Upload([icon("upload"), words], id=id, multiple=multiple, disable_click=True, **look))
    refusal = notice("error", "The file is too large", f"The limit is {MAX_FILE_BYTES // MEGABYTE} MB.")
    limit: dict[str, Any] = {"data-most-bytes": MAX_FILE_BYTES, "data-refusal": f"{id}-too-large"}
    return html.Div([box, html.Div(refusal, id=f"{id}-too-large", hidden=True)], className="stack tight", **limit)


def uploaded_bytes(contents: Any) -> bytes:
    """The file within an upload's `contents`."""
    try:
        return base64.b64decode(str(contents).partition(",")[2])
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole. Please choose it again.") from None
