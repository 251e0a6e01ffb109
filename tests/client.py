"""A logged-in person over real HTTP, with one kept-alive connection."""

import html
import json
import re
import uuid
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.installation import PATIENCE
from tests.laboratory import PASSWORD


class Answer(NamedTuple):
    status: int
    headers: object
    body: bytes


class Person:
    def __init__(self, port, username=None, connection=None, **headers):
        self.connection = connection or HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        self.cookies, self.headers = SimpleCookie(), headers
        if username:
            self.get("/login/")
            assert self.post("/login/", {"username": username, "password": PASSWORD}).status == 302
            self.id = int(re.search(rb'data-user="(\d+)"', self.get("/equipment/").body)[1])

    def get(self, path):
        return self._ask("GET", path)

    def post(self, path, fields=None):
        return self._ask("POST", path, urlencode(fields or {}), "application/x-www-form-urlencoded")

    def weighing(self, test, cell, text, number=1):
        """What a worksheet would send for it."""
        token = str(uuid.uuid4())
        entry = {"cell": cell, "position": 1, "text": text, "seen": "", "token": token}
        item = {"kind": "cells", "user": self.id, "token": token, "age": 0}
        return item | {"test": test, "number": number, "entries": [entry]}

    def send(self, item):
        return self._ask("POST", "/bench/send/", json.dumps(item), "application/json")

    def upload(self, project, name, content):
        """The address of its preview."""
        form = {"background": "yes", "file": SimpleUploadedFile(name, content)}
        return self.post_files(f"/projects/{project}/import/", form).headers["Location"]

    def post_files(self, path, form):
        return self._ask("POST", path, encode_multipart(BOUNDARY, form), MULTIPART_CONTENT)

    def form_at(self, path):
        """Its hidden fields, with which an edit sends only what is changed."""
        found = re.findall(rb'type="hidden" name="(\w+)" value="([^"]*)"', self.get(path).body)
        hidden = {name.decode(): html.unescape(text.decode()) for name, text in found}
        return json.loads(hidden.get("seen", "{}")) | hidden

    def approval(self, sample):
        """The form that approves what the review page shows now, if it has anything."""
        seen = re.search(rb'name="fingerprint" value="(\w+)"', self.get(f"/review/{sample}/").body)
        return seen and {"approve": "", "fingerprint": seen[1].decode()}

    def _ask(self, method, path, body=None, content_type=""):
        cookies = "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())
        token = self.cookies["csrftoken"].value if "csrftoken" in self.cookies else ""
        headers = {"Cookie": cookies, "X-CSRFToken": token, "Content-Type": content_type}
        try:
            self.connection.request(method, path, body, headers | self.headers)
            response = self.connection.getresponse()
            content = response.read()
        except Exception:
            self.connection.close()
            raise
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return Answer(response.status, response.headers, content)
