"""Generates the workbooks beside it, with openpyxl 3.1 and XlsxWriter 3.3: python3 generate.py"""
from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

HERE = Path(__file__).parent
HEADER = ["User-ID", "item_id", "Score", "timestamp"]
RATINGS = [[1, "007", 4.1, datetime(2020, 3, 4, 12, 30)], [2, 123000, 0, date(2020, 3, 25)]]


def with_openpyxl(name, rows, **options):
    book = openpyxl.Workbook(**options)
    sheet = book.active or book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(HERE / name)


def with_xlsxwriter(name, fill, **options):
    with xlsxwriter.Workbook(HERE / name, {"default_date_format": "dd/mm/yyyy", **options}) as book:
        fill(book)


def table(book, rows, name=None, top=0, left=0):
    sheet = book.add_worksheet(name)
    for i, row in enumerate(rows):
        sheet.write_row(top + i, left, row)
    return sheet


def plain(book):
    table(book, [HEADER, *RATINGS])


def report(book):
    sheet = table(book, [HEADER, *RATINGS], top=3, left=1)
    sheet.merge_range("A1:E1", "Ratings, March 2020", book.add_format({"bold": True}))
    sheet.write("H5", "check this one")
    sheet.write("C9", "", book.add_format({"border": 1}))
    sheet.write("C5", 7, book.add_format({"num_format": "000"}))
    sheet.write_formula("D5", "=8.2/2", book.add_format({"num_format": '[Red]0.0" stars"'}), 4.1)
    sheet.write_formula("B6", '=TRIM(" 2")', None, "2 ")


def sheets(book):
    table(book, [["Exported for the film club"]], "Notes")
    movies = table(book, [["id", "title", "genres", "deleted"], [7], [8, 1917, None, True]], "Films")
    movies.write_rich_string("B2", "Am", book.add_format({"bold": True}), "élie & <co>")
    movies.write("C2", "a|b\r\nc|_x0041_")
    movies.write_row("A4", [9])
    movies.write("B4", time(3, 10), book.add_format({"num_format": "h:mm"}))
    table(book, [[7, "funny"], [8, "dark"]], "Tags")
    table(book, [HEADER, *RATINGS], "Old").hide()
    book.add_worksheet("Blank")


def faults(book):
    sheet = table(book, [[*HEADER, "note"], *([user, 7, 4, 1583280000] for user in range(2, 9))])
    sheet.write_formula("B2", "=NA()", None, "#N/A")
    sheet.write_formula("E3", "=1/0", None, "#DIV/0!")
    sheet.write_formula("C4", "=2+2")
    sheet.write("B5", 12345678901234567)
    sheet.write("C6", date(2020, 5, 4))
    sheet.write_row("A10", [10, 7])


with_openpyxl("openpyxl.xlsx", [HEADER, *RATINGS])
with_openpyxl("iso-dates.xlsx", [HEADER, *RATINGS], iso_dates=True)
rich = CellRichText("0", TextBlock(InlineFont(b=True), "07"))
with_openpyxl("rich-inline.xlsx", [HEADER, [1, rich, *RATINGS[0][2:]], RATINGS[1]], write_only=True)
with_openpyxl("uncalculated.xlsx", [HEADER, [1, "=6+1", 4, 1583280000]])
with_xlsxwriter("xlsxwriter.xlsx", plain)
with_xlsxwriter("inline.xlsx", plain, constant_memory=True)
with_xlsxwriter("1904.xlsx", plain, date_1904=True)
with_xlsxwriter("no-header.xlsx", lambda book: table(book, RATINGS, top=1, left=2))
with_xlsxwriter("report.xlsx", report)
with_xlsxwriter("sheets.xlsx", sheets)
with_xlsxwriter("faults.xlsx", faults)
