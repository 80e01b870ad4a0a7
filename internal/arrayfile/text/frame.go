package text

import (
	"errors"
	"fmt"
	"slices"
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
	var isHeader bool
	var err error
	if len(header) != len(top.cells) { // the columns have no names yet
		if isHeader, err = isNumberedHeader(top, body[1:], note); err != nil {
			return f, err
		}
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
	if !f.index {
		return f, err
	}
	if len(header) > 1 && len(header) == len(body[0].cells) && indexName.MatchString(header[1].text) {
		return f, fmt.Errorf("column %d, %q, looks like a second index; delete or rename it", f.margin+2, header[1].text)
	}
	note(fmt.Sprintf("skipped column %d, an index", f.margin+1))
	return f, nil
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
