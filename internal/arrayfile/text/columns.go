package text

import (
	"fmt"
	"math"
	"regexp"
	"slices"
)

var (
	// An axisName, with or without a unit, is hardly ever that of a signal, and a
	// possibleAxisName often is.
	axisName         = nameWithUnit(`t|times?|time.?stamps?|elapsed|seconds?|secs?|msec|millis|freq|frequency|wavelengths?|wavenumbers?|zeit|temps|tiempo`)
	possibleAxisName = nameWithUnit(`x|n|f|s|ms|us|hz|nm|samples?|frames?|steps?|bins?|pixels?|depth|distance|position|angle|energy|years?|days?|hours?|minutes?|date`)
	dataName         = regexp.MustCompile(`^(?i)(data|signal|value|ch|col|[hvxy]_?\d|[yz]$)`)
	dateOrTime       = regexp.MustCompile(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[-/]\d\d?[-/]\d\d|\d\d?:\d\d)`)
)

func nameWithUnit(names string) *regexp.Regexp {
	return regexp.MustCompile(`^(?i)(` + names + `)([ _/](in )?([mnuµ]?(s|sec|m)|seconds|min|h|[kM]?Hz|axis)| ?[(\[].*[)\]])?$`)
}

// dropColumns finds the columns that hold an axis or text, takes them out of the
// lines, and returns their numbers, from 1 and rising. Names in the first column are
// left to findFrame.
func dropColumns(lines []line, note func(string)) ([]int, error) {
	dropAxisRow(lines, note)
	first, width := len(lines), 0
	for ; first > 0 && lines[first-1].count(number) > 0; first-- {
		width = max(width, len(lines[first-1].cells))
	}
	heads, body := lines[:first], lines[first:]
	if len(body) < 2 || width < 2 || width == sampleCells {
		return nil, nil
	}
	var dropped []int
	var notes []string
	numeric := 0
	for j := range width {
		column := columnOf(body, j)
		what, err := judgeColumn(j, namesOf(heads, j), column, func() bool { return j == 0 && aloneEven(body, width) })
		switch {
		case err != nil:
			return nil, err
		case what != "":
			dropped, notes = append(dropped, j+1), append(notes, fmt.Sprintf("skipped column %d, %s", j+1, what))
		case column[0].class == number || column[0].class == missing:
			numeric++
		}
	}
	if numeric == 0 {
		return nil, nil
	}
	for i, l := range lines {
		for _, column := range slices.Backward(dropped) {
			if column <= len(l.cells) && len(l.cells) > 1 {
				l.cells = slices.Delete(l.cells, column-1, column)
			}
		}
		lines[i] = l
	}
	for _, s := range notes {
		note(s)
	}
	return dropped, nil
}

// dropAxisRow makes a header of a first row that is an axis, above named rows.
func dropAxisRow(lines []line, note func(string)) {
	top := lines[0].cells
	if len(lines) > 1 && lines[1].cells[0].class == word && axisName.MatchString(top[0].text) && evenSteps(top[1:], roughly) {
		note(fmt.Sprintf("took row %d, %.40q, for an axis; rename it if it is data", lines[0].row, top[0].text))
		for j := range top {
			top[j].class = word
		}
		top[0].class = empty
	}
}

func columnOf(body []line, j int) []cell {
	column := make([]cell, len(body))
	for i, l := range body {
		if j < len(l.cells) {
			column[i] = l.cells[j]
		}
	}
	return column
}

// namesOf returns what the last two lines above the numbers, which may be names and
// units, have in a column.
func namesOf(heads []line, j int) (names []string) {
	for _, l := range heads[max(0, len(heads)-2):] {
		if len(l.cells) > max(j, 1) {
			names = append(names, l.cells[j].text)
		}
	}
	return names
}

// judgeColumn says what a column is, if it is not data.
func judgeColumn(j int, names []string, column []cell, standsOut func() bool) (string, error) {
	named := func(pattern *regexp.Regexp) int { return slices.IndexFunc(names, pattern.MatchString) }
	axis, unnamed := max(named(axisName), named(possibleAxisName)), slices.Contains(names, "") || column[0].class == empty
	switch {
	case mostly(column, func(c cell) bool { return c.class == garbled && dateOrTime.MatchString(c.text) }) && (j > 0 || !unnamed):
		return "which holds dates or times", nil
	case j > 0 && mostly(column, func(c cell) bool { return c.class == word }):
		return "which holds text", nil
	case axis >= 0 && evenSteps(column, roughly):
		return fmt.Sprintf("%.40q, an axis in even steps; rename it if it is data", names[axis]), nil
	case named(axisName) >= 0 && len(column) >= fewestInDoubt/2 && rises(column):
		return "", fmt.Errorf("column %d, %.40q, looks like an axis, but its steps are uneven; resample the data and delete it, or rename it if it is data",
			j+1, names[named(axisName)])
	case !unnamed && named(dataName) < 0 && named(indexName) < 0 && !isCounter(column) && standsOut():
		return "", fmt.Errorf("the first column goes %s, %s, %s, … in even steps, and could be an axis or data; in a header line, name it time to skip it or data to keep it",
			column[0].text, column[1].text, column[2].text)
	}
	return "", nil
}

// mostly reports whether two or more cells pass the test, and the rest hold no value.
func mostly(column []cell, test func(cell) bool) bool {
	count := 0
	for _, c := range column {
		if test(c) {
			count++
		} else if c.class != empty && c.class != missing {
			return false
		}
	}
	return count >= 2
}

const (
	// Steps are even to within these shares of a step: rounded times, and computed ones.
	roughly, closely = 0.4, 0.01
	// A ramp shorter than this, with no name to give it away, is taken for data.
	fewestInDoubt = 8
)

// aloneEven reports whether a narrow table has even steps in its first column only.
func aloneEven(body []line, width int) bool {
	const widest = 8
	return len(body) >= fewestInDoubt && width <= widest && evenSteps(columnOf(body, 0), closely) && !evenSteps(columnOf(body, 1), closely)
}

func rises(cells []cell) bool {
	for i, c := range cells {
		if c.class != number || c.isComplex || i > 0 && c.re < cells[i-1].re {
			return false
		}
	}
	return cells[len(cells)-1].re > cells[0].re
}

func evenSteps(cells []cell, tolerance float64) bool {
	if len(cells) < 3 {
		return false
	}
	step := (cells[len(cells)-1].re - cells[0].re) / float64(len(cells)-1)
	for i, c := range cells {
		if c.class != number || c.isComplex || !(math.Abs(c.re-cells[0].re-float64(i)*step) < tolerance*math.Abs(step)) {
			return false
		}
	}
	return true
}
