"""A header of one row, written again over two or three as people do in a spreadsheet."""

import io

TITLES = (
    [],
    [["Presa Inventada"]],
    [["Table 4. Level and volume and flow by year"], []],
    [["Estación:", "Las Pruebas"], ["Fecha de emisión:", "13/02/2020"]],
    [["", "Curva de la presa"]],
    [["", "Elevation-area-capacity"]],
    [["", "Caudales y niveles"]],
    [["Estación", "Las Pruebas"]],
    [["Outflow study"], ["Revision", 3]],
)


def _split(words, unit, height, random):
    """The cells of one column, from the top."""
    pieces = words.split()
    cut = random.randint(1, len(pieces))
    cells = [" ".join(part) for part in (pieces[:cut], pieces[cut:]) if part]
    if unit and len(cells) < height and random.random() < 0.7:
        cells.append(random.choice(("{}", "({})", "[{}]")).format(unit))
    elif unit:
        cells[-1] += f" ({unit})"
    return cells


def split_header(columns, random):
    """Rows of a header, and its merged ranges. Each column is its group or None, its own words, and its unit."""
    height = 3 if any(group for group, _, _ in columns) else random.choice((2, 3))
    rows, merges = [[""] * len(columns) for _ in range(height)], []
    at_top, repeats_groups = random.random() < 0.7, random.random() < 0.2
    for place, (group, words, unit) in enumerate(columns):
        cells = _split(words, unit, height - bool(group), random)
        first = bool(group) if at_top or group else height - len(cells)
        for row, cell in enumerate(cells, first):
            rows[row][place] = cell
        if at_top and first + len(cells) < height:
            merges.append((first + len(cells) - 1, place, height - 1, place))
        span = [other for other, column in enumerate(columns) if group and column[0] == group]
        if span and (place == span[0] or repeats_groups):
            rows[0][place] = group
            merges += [(0, place, 0, span[-1])] * (len(span) > 1 and not repeats_groups)
    return rows, merges


def as_text(rows, delimiter):
    width = max(map(len, rows))
    return "".join(delimiter.join(map(str, [*row, *[""] * (width - len(row))])) + "\n" for row in rows).encode()


def as_merged_workbook(kind, rows, merges):
    """An xlsx, xls or ods file. A merge is its first row and column, and its last."""
    file = io.BytesIO()
    cells = {(row, column): cell for row, line in enumerate(rows) for column, cell in enumerate(line) if cell != ""}
    if kind == "xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet()
            for merge in merges:
                sheet.merge_range(*merge, "")
            for place, cell in cells.items():
                sheet.write(*place, cell)
    elif kind == "xls":
        import xlwt

        book = xlwt.Workbook()
        sheet = book.add_sheet("Table", cell_overwrite_ok=True)
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for place, cell in cells.items():
            sheet.write(*place, cell)
        book.save(file)
    else:
        from odf import opendocument, table, text

        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Table")
        for row, line in enumerate(rows):
            sheet.addElement(element := table.TableRow())
            for column, cell in enumerate(line):
                over = [one for one in merges if one[0] <= row <= one[2] and one[1] <= column <= one[3]]
                if over and over[0][:2] != (row, column):
                    element.addElement(table.CoveredTableCell())
                    continue
                keys = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
                for top, left, bottom, right in over:
                    keys |= {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
                element.addElement(made := table.TableCell(**keys))
                made.addElement(text.P(text=str(cell)))
        book.spreadsheet.addElement(sheet)
        book.save(file)
    return file.getvalue()
