// Package text reads and writes tables of numbers as CSV, TSV or text parted by
// spaces. It finds the encoding, delimiter, decimal mark, header, and columns
// of labels, text or times itself, reports what it skips, and stops where two readings are likely.
package text

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/splista/splista/internal/arrayfile/array"
)

// Parser reads tables.
type Parser struct {
	Note       func(string) // is told what was skipped or assumed
	Infinities bool         // are read, not refused
	Gaps       bool         // NaN, words such as NA, and empty cells are read as NaN
}

// Read reads a whole table.
func (p Parser) Read(r io.ReaderAt, size int64) (array.Array, error) {
	var a array.Array
	var err error
	a.Shape, err = p.Scan(r, size, func(re, im float64, isComplex bool) error {
		if isComplex && a.Imag == nil {
			a.Imag = make([]float64, len(a.Data), len(a.Data)+1)
		}
		if a.Data = append(a.Data, re); a.Imag != nil {
			a.Imag = append(a.Imag, im)
		}
		return array.CheckSize(len(a.Data)+len(a.Imag), size)
	})
	return a, err
}

// Scan hands the numbers of a table to visit, row by row, and returns its
// shape. Its memory does not depend on the table's height or width.
func (p Parser) Scan(r io.ReaderAt, size int64, visit func(re, im float64, isComplex bool) error) (array.Shape, error) {
	var notes []string // held back, since they would only hide an error
	keep := func(s string) { notes = append(notes, s) }
	lines, err := sample(decode(r, size))
	if err != nil {
		return nil, err
	}
	if len(lines) == 0 {
		return nil, errNoNumbers
	}
	t := table{visit: visit, infinities: p.Infinities, gaps: p.Gaps, scanner: scanner{r: decode(r, size)}}
	t.comment = t.comments.check
	if t.delimiter, err = findDelimiter(lines, keep); err != nil {
		return nil, err
	}
	if lines = split(lines, t.delimiter); len(lines) == 0 {
		return nil, errNoNumbers
	}
	if t.dropped, err = dropColumns(lines, keep); err != nil {
		return nil, err
	}
	if t.frame, err = findFrame(lines, keep); err != nil {
		return nil, err
	}
	if t.gaps {
		t.firstRow = afterHeader(lines, t.firstRow)
		t.width = t.widest(scanner{r: decode(r, size)})
	}
	if err := t.read(keep); err != nil {
		return nil, err
	}
	for _, s := range notes {
		p.Note(s)
	}
	return array.Shape{t.rows, t.cols}, nil
}

// table reads the numbers inside a frame.
type table struct {
	scanner
	frame
	visit      func(re, im float64, isComplex bool) error
	infinities bool
	gaps       bool
	comments   comments
	marks      marks

	rows, cols int
	firstCells int // in the first row, empty ones at its end included
	blank      int // blank rows that a row of numbers follows

	width, emptyRows int // only with gaps
}

func (t *table) read(note func(string)) error {
	for pending := 0; t.nextRow(); {
		if t.row < t.firstRow {
			if pending++; len(bytes.TrimSpace(t.rest(maxCell))) > 0 {
				pending = 0
			}
			continue
		}
		count, cells, err := t.readRow()
		switch {
		case t.err != nil:
			return t.err
		case err != nil:
			return err
		case count == 0:
			pending++
			continue
		case t.rows == 0 && t.left()+count < min(cells, t.margin+t.named): // a named column is empty
			return t.emptyCell(t.row, t.left()+count+1)
		case t.rows == 0:
			t.cols, t.firstCells = count, cells
		case count != t.cols:
			return t.ragged(count, cells)
		}
		t.rows, t.blank, pending = t.rows+1, t.blank+pending, 0
	}
	if t.err != nil {
		return t.err
	}
	if t.rows == 0 {
		return errNoNumbers
	}
	t.noteSkipped(note)
	return t.marks.settle(t.delimiter, note)
}

// left is the number of cells in a row before its numbers.
func (t *table) left() int {
	if t.index {
		return t.margin + 1
	}
	return t.margin
}

// readRow returns how many numbers and how many cells the row has.
func (t *table) readRow() (count, cells int, err error) {
	if t.gaps {
		return t.readGappedRow()
	}
	left, marked := t.left(), false
	for t.nextCell() {
		cells++
		switch {
		case len(t.cell) == 0:
			marked = marked || t.quoted && cells == 1 && !t.inRow // how pandas writes a lone NaN
		case cells <= t.margin:
			return 0, 0, t.at(cells, fmt.Sprintf("%.40q is in a column that is empty in the rows above", t.cell))
		case cells <= left:
			marked = true
		case cells > left+count+1:
			return 0, 0, t.emptyCell(t.row, left+count+1)
		default:
			if err := t.readNumber(cells); err != nil {
				return 0, 0, err
			}
			count++
		}
	}
	if marked && count == 0 {
		return 0, 0, t.emptyCell(t.row, left+1)
	}
	return count, cells, nil
}

func (t *table) readNumber(column int) error {
	v := parse(t.cell)
	switch {
	case t.infinities && math.IsInf(v.re, 0):
	case t.gaps && v.class == missing && !math.IsInf(v.re, 0):
		v.re = math.NaN()
	case v.class == missing:
		return t.at(column, fmt.Sprintf("%.40q is not a finite number; remove or fill in such values", t.cell))
	case v.class != number:
		return t.at(column, fmt.Sprintf("%.40q is not a number; correct it, or start its line with # to skip that", t.cell))
	case !t.marks.add(t.cell, v.mark, t.row):
		return t.at(column, fmt.Sprintf("%.40q has another decimal mark than %.40q in row %d; use one mark, and no thousands separators",
			t.cell, t.marks.example, t.marks.row))
	}
	return t.visit(v.re, v.im, v.isComplex)
}

func (t *table) at(column int, problem string) error {
	return fmt.Errorf("row %d, column %d: %s", t.row, t.inFile(column), problem)
}

func (t *table) emptyCell(row, column int) error {
	return fmt.Errorf("row %d, column %d is empty; fill in the missing value or remove the row", row, t.inFile(column))
}

func (t *table) ragged(count, cells int) error {
	next := t.left() + min(count, t.cols) + 1
	switch {
	case count < t.cols && cells >= next:
		return t.emptyCell(t.row, next)
	case count > t.cols && t.firstCells >= next:
		return t.emptyCell(t.firstRow, next)
	}
	return t.at(next, fmt.Sprintf("this row has %s and row %d has %d; all rows must be equally long", plural(count, "number"), t.firstRow, t.cols))
}

func (t *table) noteSkipped(note func(string)) {
	for _, skipped := range []struct {
		count int
		what  string
	}{{t.comments.count, "comment line"}, {t.blank, "blank row"}, {t.margin + t.firstCells - t.left() - t.cols, "empty column"}} {
		if skipped.count > 0 {
			note("skipped " + plural(skipped.count, skipped.what))
		}
	}
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
