"""Adds a card for each example to the gallery's index, with its first figure as the thumbnail."""

import base64
import html
import io
from pathlib import Path

import nbformat
from notebook_pages import alternative_text
from PIL import Image

_THUMBNAIL = 480, 320  # pixels; twice the size on the page, for dense screens


def _card(path: Path, folder: Path) -> str:
    cells = nbformat.read(path, 4).cells
    drawn = next(filter(alternative_text, cells))
    shown = (output.get("data", {}) for output in drawn.outputs)
    figure = next(data["image/png"] for data in shown if "image/png" in data)
    picture = Image.open(io.BytesIO(base64.b64decode(figure)))
    picture.thumbnail(_THUMBNAIL)
    picture.save(folder / f"{path.stem}.png")
    title = html.escape(cells[0].source.partition("\n")[0].removeprefix("# "))
    image = f'<img src="{path.stem}.png" alt="{html.escape(alternative_text(drawn))}">'
    return f'<a href="{path.stem}.html">{image}{title}</a>'


def _add_cards(app, name: str, source: list[str]) -> None:
    if name == "gallery/index":
        (folder := Path(app.outdir, "gallery")).mkdir(parents=True, exist_ok=True)
        examples = sorted(Path(app.srcdir, "gallery").glob("*.ipynb"))
        for path in examples:
            app.env.note_dependency(path)
        cards = "".join(_card(path, folder) for path in examples)
        source[0] += f'\n<div class="gallery">{cards}</div>\n'


def setup(app) -> dict[str, bool]:
    app.connect("source-read", _add_cards)
    return {"parallel_read_safe": True}
