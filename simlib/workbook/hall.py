"""Voila on a folder of chapters, with one of them as the front page."""

from typing import Any
from urllib.parse import quote

from tornado.web import RedirectHandler
from traitlets import Unicode
from voila.app import Voila


class Hall(Voila):
    chapter = Unicode(help="The file name of the notebook to open.").tag(config=True)

    def init_settings(self) -> dict[str, Any]:
        # Voila's page links to icon fonts on the web, and a dead network would stall it.
        policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline'"
        return {**super().init_settings(), "headers": {"Content-Security-Policy": policy}}

    def init_handlers(self) -> list[Any]:
        front = {"url": f"{self.base_url}voila/render/{quote(self.chapter)}", "permanent": False}
        return [(self.server_url, RedirectHandler, front), *super().init_handlers()]


if __name__ == "__main__":
    Hall.launch_instance()
