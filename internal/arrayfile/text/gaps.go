package text

import "math"

// afterHeader returns where a table starts whose first rows may be all gaps.
func afterHeader(lines []line, firstNumbers int) int {
	start := 1
	for _, l := range lines {
		if l.row < firstNumbers {
			start = l.row + 1
		}
	}
	return start
}

// widest returns the number of columns of a table that may have empty cells
// anywhere, which takes a pass of its own through the rows of s.
func (t *table) widest(s scanner) int {
	s.delimiter, s.dropped = t.delimiter, t.dropped
	width := t.named
	for s.nextRow() {
		for cells := 1; s.row >= t.firstRow && s.nextCell(); cells++ {
			if len(s.cell) > 0 {
				width = max(width, cells)
			}
		}
	}
	return width - t.left()
}

// readGappedRow is readRow where an empty cell is NaN. So is a blank line in a
// table of one column, once a later row shows that the table goes on.
func (t *table) readGappedRow() (count, cells int, err error) {
	marked := false
	for err == nil && t.nextCell() {
		switch cells++; {
		case len(t.cell) == 0:
			marked = marked || t.quoted
		case cells <= t.left():
			marked = true
		default:
			if err = t.fill(cells - t.left() - 1 - count); err == nil {
				count, err = cells-t.left(), t.readNumber(cells)
			}
		}
	}
	switch whole := max(cells, 1) >= t.left()+t.width; {
	case err != nil || !whole:
		return count, cells, err
	case count == 0 && !marked && cells <= 1:
		t.emptyRows++
		return 0, cells, nil
	}
	return t.width, cells, t.fill(t.width - count)
}

// fill gives the empty rows that were held back, and then count more gaps.
func (t *table) fill(count int) error {
	count += t.emptyRows * t.width
	t.cols, t.rows, t.blank, t.emptyRows = t.width, t.rows+t.emptyRows, t.blank-t.emptyRows, 0
	for range count {
		if err := t.visit(math.NaN(), 0, false); err != nil {
			return err
		}
	}
	return nil
}
