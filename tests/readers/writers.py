"""Rows saved as workbooks and archives, by other libraries than the one that reads them."""

import io
import zipfile
from datetime import date

import openpyxl
import xlwt
from odf import opendocument, table, text


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return _saved(book)


def xls(sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, *[as_date] * isinstance(cell, date))
    return _saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row or [""]:
                if isinstance(cell, date):
                    line.addElement(table.TableCell(valuetype="date", datevalue=cell.isoformat()))
                elif isinstance(cell, str):
                    line.addElement(words := table.TableCell(valuetype="string"))
                    words.addElement(text.P(text=cell))
                else:
                    line.addElement(table.TableCell(valuetype="float", value=cell))
    return _saved(book)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()
