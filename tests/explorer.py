"""A user's hands and eyes on the result explorer."""

import io
from base64 import b64decode

import numpy as np
from PIL import Image


class Explorer:
    def __init__(self, page, report):
        self.page, self.canvas, self.detail = page, page.locator(".ifcx canvas"), page.locator(".ifcx-detail")
        self.rows = page.locator(".ifcx-table tbody tr")
        page.goto(report.as_uri())
        self.settle()
        page.locator(".ifcx").evaluate("node => node.scrollIntoView()")

    def settle(self):
        self.page.wait_for_selector(".ifcx[data-ready]")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def press(self, name):
        self.page.locator(".ifcx").get_by_role("button", name=name, exact=True).click()

    def choose(self, field, label):
        self.page.select_option(f".ifcx [name={field}]", label=label)

    def column(self, name):
        return self.rows.locator(f"[data-column={name}]").all_text_contents()

    def row(self, tag):
        return self.rows.nth(self.column("tag").index(tag))

    def selected(self):
        return self.page.locator(".ifcx-table [aria-selected=true] [data-column=tag]").all_text_contents()

    def pixels(self):
        self.settle()
        png = b64decode(self.canvas.evaluate("canvas => canvas.toDataURL()").partition(",")[2])
        return np.array(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)

    def box(self):
        """Left, top, right and bottom of what is drawn."""
        y, x = np.nonzero(self.pixels().min(axis=2) < 240)
        return np.array([x.min(), y.min(), x.max(), y.max()])

    def click(self, place):
        self.canvas.click(position={"x": float(place[0]), "y": float(place[1])})

    def drag(self, dx, dy, **options):
        box, mouse = self.canvas.bounding_box(), self.page.mouse
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down(**options)
        mouse.move(x + dx, y + dy, steps=2)
        mouse.up(**options)


def has_colour(pixels, colour):
    """For each pixel. A face may be in the shade, by up to a fifth."""
    wanted = np.array(list(bytes.fromhex(colour[1:])))
    light = np.clip(pixels @ wanted / (wanted @ wanted), 0.8, 1)
    return np.abs(pixels - light[..., None] * wanted).max(axis=-1) <= 2
