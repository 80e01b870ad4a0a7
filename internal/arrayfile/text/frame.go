package text

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

var errNoNumbers = errors.New("the file holds no numbers; expected rows of numbers parted by commas, semicolons, tabs or spaces")

// frame is where the numbers lie among titles, headers and labels.
type frame struct {
	firstRow int  // the line on which they start
	margin   int  // empty columns on the left
	named    int  // cells in the header, after the margin
	index    bool // a column of labels follows the margin
}

// findFrame skips only what cannot be data. A row of numbers with a flaw in it
// stays, so that reading it reports the flaw.
func findFrame(lines []line, note func(string)) (frame, error) {
	var f frame
	f.margin = trimMargin(lines)
	labelled := hasRowNames(lines)
	first := firstData(lines, labelled)
	if first < 0 {
		return f, errNoNumbers
	}
	var header []cell
	if first > 0 {
		header = lines[first-1].cells
	}
	top, body := lines[first], lines[first:]
	isHeader, err := isNumberedHeader(top, body[1:], len(header) == len(top.cells), note)
	if err != nil {
		return f, err
	}
	if isHeader {
		header, body = top.cells, body[1:]
	}
	f.firstRow, f.named = body[0].row, len(header)
	if first > 0 || isHeader {
		note(fmt.Sprintf("skipped the header above row %d, which starts %.40q", f.firstRow, lines[0].text))
	}
	f.index = labelled || isHeader && len(header) > 1 && header[0].class != number
	if !f.index {
		f.index, err = hasIndex(header, body, note)
	}
	if f.index {
		note(fmt.Sprintf("skipped column %d, an index", f.margin+1))
	}
	return f, err
}

// trimMargin removes the columns on the left that are empty beside all numbers.
func trimMargin(lines []line) int {
	indent := func(l line) int { return slices.IndexFunc(l.cells, func(c cell) bool { return c.class != empty }) }
	var indents []int
	for _, l := range lines {
		if l.count(number) > 0 {
			indents = append(indents, indent(l))
		}
	}
	if len(indents) < 2 {
		return 0
	}
	margin := slices.Min(indents)
	for i, l := range lines {
		lines[i].cells = l.cells[min(margin, indent(l)):]
	}
	return margin
}

func allData(cells []cell) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(c cell) bool { return c.class == word || c.class == garbled })
}

// hasRowNames reports whether the rows of numbers all start with a name. Under
// a header with an empty corner, any text is one.
func hasRowNames(lines []line) bool {
	names, corner := 0, false
	for _, l := range lines {
		switch head := l.cells[0]; {
		case head.class == empty && names == 0:
			corner = true
		case allData(l.cells) && !counts(l.cells, 0):
			return false
		case allData(l.cells[1:]) && (head.class == word || head.class == garbled && corner):
			names++
		}
	}
	return names > 1 || names == 1 && corner
}

// firstData returns the first line that is not a title or a header of words.
func firstData(lines []line, labelled bool) int {
	width := len(lines[len(lines)-1].cells)
	clean := slices.IndexFunc(lines, func(l line) bool {
		return allData(l.cells) || labelled && len(l.cells) == width && allData(l.cells[1:])
	})
	if clean < 0 {
		return slices.IndexFunc(lines, func(l line) bool { return l.count(number)+l.count(garbled) > 0 })
	}
	width = len(lines[clean].cells)
	return slices.IndexFunc(lines, func(l line) bool { return l.row == lines[clean].row || !isTitle(l, width) })
}

func isTitle(l line, width int) bool {
	numbers, words := l.count(number), l.count(word)+l.count(garbled)
	_, fractional, _ := spelling([]line{l}, 0)
	switch {
	case len(l.cells) == width:
		return numbers == 0 && (width > 1 || l.cells[0].class == word)
	case numbers >= width && fractional > 0: // a whole row of data, and a stray word
		return false
	}
	return words >= numbers || l.cells[0].class == word && 2*numbers < width
}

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
func isNumberedHeader(top line, body []line, underHeader bool, note func(string)) (bool, error) {
	if len(body) == 0 {
		return false, nil
	}
	width, index := len(top.cells), firstColumn(body)
	wholeIndex := !slices.ContainsFunc(index, func(c cell) bool { return c.class == number && !c.whole })
	switch corner := top.cells[0].class; {
	case corner == empty || corner == word:
		numbered := counts(top.cells[1:], 0)
		return !underHeader && width == len(body[0].cells) &&
			(numbered && (width > 2 && wholeIndex || counts(index, 0)) ||
				corner == empty && (index[0].class > number || len(body) > 1 && isCounter(index))), nil
	case underHeader || !counts(top.cells, 0):
		return false, nil
	case width == len(body[0].cells)-1:
		return counts(index, 0) || index[0].class == word, nil
	}
	whole, fractional, padded := spelling(body, 0)
	switch {
	case whole == 0 && (width > 2 || padded > 0 && len(body) >= 8), fractional > 0 && width >= 8:
		return true, nil
	case whole == 0 && len(body) > 1, width > 2:
		return false, fmt.Errorf("row %d, %.30q, could be data or the column numbers that pandas writes; delete it (header=False), or write its 0 as 0.0", top.row, top.text)
	case fractional == 0 && len(body) >= 8:
		note(fmt.Sprintf("read row %d, %q, as data; if it is a header from pandas, delete it", top.row, top.text))
	}
	return false, nil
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
