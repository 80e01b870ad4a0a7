package text

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// counts reports whether the cells are from, from+1, … in plain digits.
func counts(cells []cell, from int) bool {
	for i, c := range cells {
		if c.text != strconv.Itoa(from+i) {
			return false
		}
	}
	return len(cells) > 0
}

func firstColumn(body []line) []cell {
	column := make([]cell, len(body))
	for i, l := range body {
		column[i] = l.cells[0]
	}
	return column
}

func isCounter(column []cell) bool { return counts(column, 0) || counts(column, 1) }

// spelling counts the numbers from a column on that are written as whole ones,
// the others, and those among the others that are whole nonetheless, like 2.0.
func spelling(body []line, from int) (whole, fractional, padded int) {
	for _, l := range body {
		for _, c := range l.cells[from:] {
			switch {
			case c.class != number:
			case c.whole:
				whole++
			default:
				fractional++
				if c.re == float64(int64(c.re)) {
					padded++
				}
			}
		}
	}
	return whole, fractional, padded
}

// isNumberedHeader reports whether top holds not data but column labels that
// are numbers, as pandas writes for columns with no names.
func isNumberedHeader(top line, body []line, note func(string)) (bool, error) {
	const longRun = 8 // so many counting cells, or rows alike, are no accident
	if len(body) == 0 {
		return false, nil
	}
	if corner := top.cells[0].class; corner == empty || corner == word {
		return isHeaderOverIndex(top, body), nil
	}
	width, index := len(top.cells), firstColumn(body)
	whole, fractional, padded := spelling(body, 0)
	ambiguous := fmt.Errorf("row %d, %.30q, could be data or the numbers of the columns; delete it (in pandas, header=False), or write its %.3s as %[3]s.0",
		top.row, top.text, top.cells[0].text)
	switch {
	case counts(top.cells, 1) && width >= longRun && fractional > 0:
		return false, ambiguous
	case !counts(top.cells, 0):
		return false, nil
	case width == len(body[0].cells)-1:
		return counts(index, 0) || index[0].class == word, nil
	case whole == 0 && (width > 2 || padded > 0 && len(body) >= longRun), fractional > 0 && width >= longRun:
		return true, nil
	case whole == 0 && len(body) > 1, width > 2:
		return false, ambiguous
	case fractional == 0 && len(body) >= longRun:
		note(fmt.Sprintf("read row %d, %q, as data; if it is a header from pandas, delete it", top.row, top.text))
	}
	return false, nil
}

// isHeaderOverIndex tells a header such as ",0,1,2" from a row of data whose
// first cell is missing or mistyped.
func isHeaderOverIndex(top line, body []line) bool {
	width, index := len(top.cells), firstColumn(body)
	wholeIndex := !slices.ContainsFunc(index, func(c cell) bool { return c.class == number && !c.whole })
	wholeData, _, _ := spelling(body, 1)
	switch {
	case width != len(body[0].cells):
		return false
	case counts(top.cells[1:], 0) && (counts(index, 0) || wholeIndex && (width > 2 || wholeData == 0)):
		return true
	}
	named := index[0].class == word || index[0].class == garbled
	return top.cells[0].class == empty && (named || len(body) > 1 && isCounter(index))
}

var indexName = regexp.MustCompile(`^(?i)(index|idx|id|row|row\.?names?|no\.?|nr\.?|unnamed: 0)$`)

// hasIndex reports whether a first column of numbers labels the rows.
func hasIndex(header []cell, body []line, note func(string)) (bool, error) {
	width, column := len(body[0].cells), firstColumn(body)
	if width < 2 {
		return false, nil
	}
	counter, named := isCounter(column), len(header) == width
	quotedAlone := !slices.ContainsFunc(body, func(l line) bool {
		return !l.cells[0].quoted || !l.cells[0].whole || len(l.cells) < 2 || l.cells[1].quoted
	})
	_, fractional, _ := spelling(body, 1)
	switch {
	case named && (header[0].class == empty || counter && indexName.MatchString(header[0].text)):
		return true, nil
	case quotedAlone && (counter || len(header) > 0): // R quotes its row names
		return true, nil
	case len(header) == width-1 && counter && (len(body) > 2 || header[0].quoted || header[0].class == number):
		return true, nil
	case !counter || len(body) < 3:
		return false, nil
	case fractional > 0 && (!named || width == sampleCells):
		return false, fmt.Errorf("the first column counts %s, %s, %s, … and could be data or an index; delete it (index=False), or write its %[1]s as %[1]s.0",
			column[0].text, column[1].text, column[2].text)
	}
	note("the first column counts the rows, and is read as data; if it is an index, delete it")
	return false, nil
}
