"""Word documents in which text stays text, with charts that Word itself draws and can edit."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.text import WD_COLOR_INDEX
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor
from jinja2 import Template

from solver.files.xlsx_writer import Sheet, workbook_bytes

WIDTH_CM = 17.0
_FONT, _ACCENT, _MUTED, _RULE = "Calibri", "0F6B78", "5A6970", "C5CED3"
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CHART = "http://schemas.openxmlformats.org/drawingml/2006/chart"
_CHART_XML = Template(
    Path(__file__).with_name("word_chart.xml").read_text("utf-8"), autoescape=True
)


class Document:
    """A4 pages with a numbered footer. Every method takes plain text."""

    def __init__(self, title: str) -> None:
        self._file = file = docx.Document()
        about, now = file.core_properties, datetime.now(UTC)
        about.title, about.author, about.comments = _clean(title)[:250], "Relief Planner", ""
        about.created = about.modified = now
        page = file.sections[0]
        page.page_width, page.page_height = Cm(21), Cm(29.7)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
        self._style("Normal", 10.5, "1B2A32").paragraph_format.space_after = Pt(6)
        for name, size in (("Title", 26), ("Heading 1", 17), ("Heading 2", 13), ("Heading 3", 11)):
            self._style(name, size, _ACCENT).paragraph_format.space_after = Pt(4)
        for name, size in (("Subtitle", 14), ("Caption", 9), ("Footer", 9)):
            self._style(name, size, _MUTED).font.italic = False
        file.styles["Caption"].font.bold = False
        file.styles.add_style("Cell", 1).paragraph_format.space_before = Pt(2)
        self._style("Cell", 9.5, "1B2A32").paragraph_format.space_after = Pt(2)
        file.styles["Cell"].paragraph_format.line_spacing = 1
        footer = page.footer.paragraphs[0]
        footer.text = f"{_clean(title)} · page "
        footer._p.append(
            _xml('<w:fldSimple {} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
        )

    def heading(self, text: str, level: int = 1, *, new_page: bool = False) -> None:
        self._file.add_heading(_clean(text), level).paragraph_format.page_break_before = new_page

    def paragraph(
        self, text: str, style: str | None = None, *, lead: str = "", keep: bool = False
    ) -> None:
        """`lead` comes first, in bold. With `keep`, it stays on the page of what follows."""
        paragraph = self._file.add_paragraph(style=style)
        paragraph.paragraph_format.keep_with_next = keep or None
        if lead:
            paragraph.add_run(f"{_clean(lead)} ").bold = True
        paragraph.add_run(_clean(text))

    def marked(self, mark: str, text: str, style: str | None = None) -> None:
        """A paragraph that begins with a highlighted word, to be looked at before it goes out."""
        paragraph = self._file.add_paragraph(style=style)
        paragraph.add_run(mark).font.highlight_color = WD_COLOR_INDEX.YELLOW
        paragraph.add_run(f" {_clean(text)}")

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[str]], shares: Sequence[float]
    ) -> None:
        """`shares` divide the page's width. With no headings, the first column is bold."""
        table = self._file.add_table(0, len(shares))
        table.autofit = False
        sides = "".join(
            f'<w:{side} w:val="single" w:sz="4" w:color="{_RULE}"/>'
            for side in ("top", "left", "bottom", "right", "insideH", "insideV")
        )
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(_xml(f"<w:tblBorders {{}}>{sides}</w:tblBorders>"))
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Cm(WIDTH_CM * share / sum(shares))
        style = self._file.styles["Cell"].style_id
        for number, texts in enumerate([headings, *rows] if headings else rows):
            row, top = table.add_row(), bool(headings) and number == 0
            for rule in ("cantSplit", "tblHeader")[: 1 + top]:
                row._tr.get_or_add_trPr().append(_xml(f"<w:{rule} {{}}/>"))
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                paragraph = cell.paragraphs[0]
                paragraph._p.style = style
                paragraph.paragraph_format.keep_with_next = top or None
                run = paragraph.add_run(_clean(text))
                if top or (not headings and at == 0):
                    run.bold = True
                    shade = _xml('<w:shd {} w:val="clear" w:fill="E6EFF1"/>')
                    cell._tc.get_or_add_tcPr().append(shade)
        self._file.add_paragraph(style="Cell")

    def bar_chart(
        self, title: str, labels: Sequence[str], series: Sequence[tuple[str, str, Sequence[float]]]
    ) -> None:
        """Each series is a name, a colour as rrggbb, and its values. Several are stacked."""
        self.heading(title, 3)
        labels, height = list(map(_clean, labels)), 0.6 + 0.75 * (len(labels) + bool(series[1:]))
        columns = [labels, *(values for *_, values in series)]
        sheet = Sheet(
            "Data", ["Name", *(name for name, *_ in series)], list(zip(*columns, strict=True))
        )
        drawn = _CHART_XML.render(
            namespaces=nsdecls("a", "c", "r"), font=_FONT, labels=labels, series=series
        )
        package = self._file.part.package
        name = package.next_partname("/word/charts/chart%d.xml")
        chart = Part(name, CONTENT_TYPE.DML_CHART, drawn.strip().encode(), package)
        # Word keeps a chart's figures in a workbook, which it opens to edit them.
        name = package.next_partname("/word/embeddings/data%d.xlsx")
        data = Part(name, CONTENT_TYPE.SML_SHEET, workbook_bytes([sheet]), package)
        chart.relate_to(data, RELATIONSHIP_TYPE.PACKAGE)
        link = self._file.part.relate_to(chart, RELATIONSHIP_TYPE.CHART)
        drawing = _xml(
            f'<w:drawing {{}}><wp:inline><wp:extent cx="{Cm(WIDTH_CM)}" cy="{Cm(height)}"/>'
            f'<wp:docPr id="{self._file.part.next_id}" name="Chart"/><a:graphic>'
            f'<a:graphicData uri="{_CHART}"><c:chart r:id="{link}"/></a:graphicData>'
            "</a:graphic></wp:inline></w:drawing>"
        )
        drawing.find(f".//{qn('wp:docPr')}").set("descr", _clean(title))
        self._file.add_paragraph().add_run()._r.append(drawing)

    def to_bytes(self) -> bytes:
        self._file.save(output := io.BytesIO())
        return output.getvalue()

    def _style(self, name: str, size: float, colour: str) -> Any:
        style = self._file.styles[name]
        # A theme's font would win over the one named here.
        for fonts in style.element.xpath(".//w:rFonts"):
            fonts.getparent().remove(fonts)
        style.font.name, style.font.size = _FONT, Pt(size)
        style.font.color.rgb = RGBColor.from_string(colour)
        return style


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _xml(element: str) -> Any:
    """Of our own markup only. Its `{}` stands for the namespaces."""
    return parse_xml(element.format(nsdecls("w", "wp", "a", "c", "r")))
