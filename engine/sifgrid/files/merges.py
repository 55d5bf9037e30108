"""Lists a worksheet's merged cells from the file's XML. openpyxl lists them only if it holds every cell in memory."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

_MERGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([$A-Z\d:]+)")


def merged_ranges(data: bytes, title: str) -> list[str]:
    """References such as B2:C4, in the sheet with this title."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = next(part for kind, part in _related(archive, "").values() if kind.endswith("/officeDocument"))
        sheets = {
            sheet.get("name"): sheet for sheet in ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
        }
        key = next(value for name, value in sheets[title].items() if name.endswith("}id"))
        return [reference.decode() for reference in _MERGE.findall(archive.read(_related(archive, book)[key][1]))]


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The type and the path of each part that `part` refers to, by the key that it uses."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"],
            posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }
