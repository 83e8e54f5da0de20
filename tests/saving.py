"""The ways in which people save a table that was written with commas and decimal points."""

import gzip

SAVED_AS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: "\ufeff" + text,
    "utf-16": lambda text: text.encode("utf-16"),
    "bare utf-16": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "german": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "padded": lambda text: text.replace(",", " , "),
    "declared": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "My data from 2024\n\n" + text,
    "padded title": lambda text: "My data" + "," * text.split("\n")[0].count(",") + "\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "quoted": lambda text: "".join(
        ",".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in text.splitlines()
    ),
    "tabs and decimal commas": lambda text: text.replace(",", "\t").replace(".", ","),
    "bars": lambda text: text.replace(",", "|"),
    "two titles": lambda text: "Survey of May\nmeasured by hand, twice\n" + text,
    "no last line break": lambda text: text.rstrip("\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "comments": lambda text: "# made by me\n" + text + "# the end\n",
}
