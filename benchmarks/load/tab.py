"""A browser tab that draws nothing: it keeps the page's components, and sends the requests that Dash's scripts would.

A hundred real browsers would need more cores than the server under test has.
"""

import json
import re
import time
from collections.abc import Iterator
from typing import Any

import requests

from htgs.web.jobs.background import POLL_MS

_TIMEOUT_S = 60
_BACKGROUND_EVERY_S = POLL_MS / 1000
_MOST_ROUNDS = 10

Change = tuple[str, str]  # a component's id as text, and a property


class Unavailable(requests.HTTPError):
    """The server says that it is in trouble, which a page waits out. Any other error is a fault."""


def _key(component_id: Any) -> str:
    if isinstance(component_id, str):
        return component_id
    return json.dumps(component_id, sort_keys=True, separators=(",", ":"))


def _components(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, list):
        for child in node:
            yield from _components(child)
    elif isinstance(node, dict) and "props" in node:
        yield node["props"]
        yield from _components(node["props"].get("children"))


def _words(node: Any) -> str:
    if isinstance(node, list):
        return " ".join(filter(None, map(_words, node)))
    if isinstance(node, dict):
        return _words(node.get("props", {}).get("children"))
    return "" if node is None else str(node)


def _outputs(callback: dict[str, Any]) -> list[dict[str, str]]:
    targets = (target.rpartition(".") for target in callback["output"].strip(".").split("..."))
    return [{"id": component, "property": name} for component, _, name in targets if component]


class Tab:
    def __init__(self, url: str, password: str, headers: dict[str, str]) -> None:
        self._url = url
        self._session = requests.Session()
        self._session.trust_env = False
        self._session.headers.update(headers)
        self.failures = 0  # requests that the server refused
        self._request("POST", "/sign-in", data={"password": password}, allow_redirects=False)
        self.props: dict[str, dict[str, Any]] = {}
        self.background: list[tuple[dict[str, Any], dict[str, str]]] = []  # requests that are polled until they end
        self._background_due = 0.0
        self._asked_at: dict[str, float] = {}

    def open(self, path: str) -> None:
        """Returns when the page has all its figures. Scripts and styles count as cached."""
        config = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', self._request("GET", path).text, re.DOTALL)
        self._page = {"endId": json.loads(config[1] if config else "{}").get("end_id", "")}
        self._layout = self._request("GET", "/_dash-layout").json()
        self._callbacks = [
            callback
            for callback in self._request("GET", "/_dash-dependencies").json()
            if not callback.get("clientside_function") and "MATCH" not in callback["output"]
        ]
        self.props, self.background = {}, []
        appeared = self._index()
        pathname, mark, query = path.partition("?")
        self.props["url"].update(pathname=pathname, search=mark + query)
        self._settle(set(), appeared)

    def text(self, component_id: str) -> str:
        return _words(self.props.get(component_id, {}).get("children"))

    def enter(self, component_id: Any, **values: Any) -> None:
        self.props[_key(component_id)].update(values)

    def change(self, component_id: Any, **values: Any) -> None:
        self.enter(component_id, **values)
        self._settle({(_key(component_id), name) for name in values}, set())

    def click(self, component_id: str) -> None:
        self.change(component_id, n_clicks=(self.props[component_id].get("n_clicks") or 0) + 1)

    def poll(self) -> None:
        """One tick of each timer that runs and is due."""
        if self.background and time.monotonic() > self._background_due:
            self._background_due = time.monotonic() + _BACKGROUND_EVERY_S
            answers = [(request, self._post(*request)) for request in self.background]
            self.background = [request for request, answer in answers if answer and "response" not in answer]
        for timer in self._find('{"name":["ALL"],"poll":"timer"}'):
            asked = _key({**timer["id"], "poll": "asked"})
            due = time.monotonic() > self._asked_at.get(asked, 0) + timer["interval"] / 1000
            if due and not timer.get("disabled") and asked in self.props:
                self._asked_at[asked] = time.monotonic()
                self.change(asked, data=[self.props[asked]["data"][0] + 1, 0])

    def _settle(self, changed: set[Change], appeared: set[str]) -> None:
        for _ in range(_MOST_ROUNDS):
            due = [(callback, self._cause(callback, changed, appeared)) for callback in self._callbacks]
            changed, appeared = set(), set()
            for callback, cause in due:
                if cause is not None and (body := self._body(callback, cause)):
                    changed |= self._apply(body, self._post(body, {}))
            if not changed:
                return
            if any(name == "children" for _, name in changed):
                appeared = self._index()

    def _cause(self, callback: dict[str, Any], changed: set[Change], appeared: set[str]) -> list[str] | None:
        """The inputs that set a callback off: none on its initial call, and None if it is not due."""
        if cause := changed & {(wanted["id"], wanted["property"]) for wanted in callback["inputs"]}:
            return [".".join(change) for change in cause]
        if callback.get("prevent_initial_call") or not appeared:
            return None
        return [] if appeared & {wanted["id"] for wanted in callback["inputs"] + _outputs(callback)} else None

    def _body(self, callback: dict[str, Any], cause: list[str]) -> dict[str, Any] | None:
        """None if the page lacks something that the callback needs."""
        body: dict[str, Any] = {"output": callback["output"], "changedPropIds": cause}
        for part, wanted in {
            "outputs": _outputs(callback),
            "inputs": callback["inputs"],
            "state": callback["state"],
        }.items():
            body[part] = []
            for one in wanted:
                found = [
                    {"id": props["id"], "property": one["property"]}
                    | ({} if part == "outputs" else {"value": props.get(one["property"])})
                    for props in self._find(one["id"])
                ]
                if '["ALL"]' in one["id"]:
                    body[part].append(found)
                elif found or one.get("allow_optional"):
                    body[part].append(found[0] if found else {"id": one["id"], "property": one["property"]})
                else:
                    return None
        if not callback["output"].startswith("..") and body["outputs"]:
            body["outputs"] = body["outputs"][0]
        return body

    def _find(self, pattern: str) -> list[dict[str, Any]]:
        if '["ALL"]' not in pattern:
            return [self.props[pattern]] if pattern in self.props else []
        wanted = json.loads(pattern)
        return [
            props
            for props in self.props.values()
            if isinstance(props["id"], dict)
            and props["id"].keys() == wanted.keys()
            and all(value in (["ALL"], props["id"][name]) for name, value in wanted.items())
        ]

    def _apply(self, body: dict[str, Any], answer: dict[str, Any]) -> set[Change]:
        if "job" in answer:
            self.background = [(body, {name: answer[name] for name in ("cacheKey", "job")})]  # the older is dropped
            self._background_due = time.monotonic() + _BACKGROUND_EVERY_S
        changed = set()
        for key, values in (*answer.get("response", {}).items(), *answer.get("sideUpdate", {}).items()):
            self.props.get(key, {}).update(values)
            changed |= {(key, name) for name in values}
        return changed

    def _index(self) -> set[str]:
        before = self.props
        self.props = {_key(props["id"]): props for props in _components(self._layout) if "id" in props}
        return {key for key, props in self.props.items() if before.get(key) is not props}

    def _post(self, body: dict[str, Any], handles: dict[str, str]) -> dict[str, Any]:
        response = self._request("POST", "/_dash-update-component", json=body, params=self._page | handles)
        return response.json() if response.content else {}

    def _request(self, method: str, path: str, **options: Any) -> requests.Response:
        """Like a browser, it tries once more if the server had just closed an idle connection."""
        try:
            response = self._session.request(method, self._url + path, timeout=_TIMEOUT_S, **options)
        except requests.ConnectionError:
            response = self._session.request(method, self._url + path, timeout=_TIMEOUT_S, **options)
        self.failures += not response.ok
        if response.status_code == 503:
            raise Unavailable(response.text[:100])
        response.raise_for_status()
        return response
