package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The dialect is judged from the top left corner of a file; the rest is then
// held to it.
const (
	sampleRows  = 256
	sampleCells = 2048
	sampleBytes = 1 << 16 // of a row
	// Long rows are taken until there are sampleSize bytes and fewestRows rows.
	sampleSize = 1 << 17
	fewestRows = 12
)

// line is the start of one row of the sample.
type line struct {
	row   int
	text  string
	cells []cell // without the empty ones at the end
}

type cell struct {
	value
	text   string
	quoted bool
}

func (l line) count(c class) int {
	n := 0
	for _, cell := range l.cells {
		if cell.class == c {
			n++
		}
	}
	return n
}

// sample returns the first rows that are neither blank nor comments.
func sample(r *bufio.Reader) ([]line, error) {
	s := &scanner{r: r, comment: (&comments{}).check}
	var lines []line
	for size := 0; len(lines) < sampleRows && (size < sampleSize || len(lines) < fewestRows) && s.nextRow(); {
		if text := s.rest(sampleBytes); len(bytes.TrimSpace(text)) > 0 {
			lines, size = append(lines, line{row: s.row, text: string(text)}), size+len(text)
		}
	}
	return lines, s.err
}

// split returns the lines with their cells, leaving out those that have none.
func split(lines []line, delimiter byte) []line {
	r := bufio.NewReader(nil)
	var out []line
	for _, l := range lines {
		r.Reset(strings.NewReader(l.text))
		l.cells = nil
		s := scanner{r: r, delimiter: delimiter, inRow: true}
		for len(l.cells) < sampleCells && s.nextCell() {
			if len(l.text) == sampleBytes && !s.inRow && len(l.cells) > 0 {
				break // the sample may have cut this cell
			}
			l.cells = append(l.cells, cell{parse(s.cell), string(s.cell), s.quoted})
		}
		for len(l.cells) > 0 && l.cells[len(l.cells)-1].class == empty {
			l.cells = l.cells[:len(l.cells)-1]
		}
		if len(l.cells) > 0 {
			out = append(out, l)
		}
	}
	return out
}

// declared matches the line by which a file tells Excel its delimiter.
var declared = regexp.MustCompile(`^"?sep=([,;|\t ])"?[,;\s]*$`)

// findDelimiter takes the delimiter that yields the most numbers. The comma
// comes last because it may be the decimal mark.
func findDelimiter(lines []line, note func(string)) (byte, error) {
	if match := declared.FindStringSubmatch(lines[0].text); match != nil {
		return match[1][0], nil
	}
	best, most := byte(0), -1
	for _, delimiter := range []byte{'\t', ';', '|', blanks, ','} {
		numbers := 0
		for _, l := range split(lines, delimiter) {
			numbers += min(l.count(number), sampleCells/2) // where a row was cut must not decide
		}
		if numbers > most {
			best, most = delimiter, numbers
		}
	}
	if best == ',' {
		return commaOrDecimal(split(lines, ','), note)
	}
	return best, nil
}

// pair matches a row that is one number with a decimal comma, or two whole ones.
var pair = regexp.MustCompile(`^([-+]?\d+)(?:,(\d+)([eE][-+]?\d+)?)?$`)

// commaOrDecimal tells two columns of whole numbers from one column with
// decimal commas.
func commaOrDecimal(lines []line, note func(string)) (byte, error) {
	var decimal, zero bool
	var first, long *line
	for i, l := range lines {
		match := pair.FindStringSubmatch(strings.TrimSpace(l.text))
		if match == nil {
			if first != nil || l.count(word) == 0 || len(l.cells) == 2 && l.count(number) == 0 && !strings.Contains(l.text, ", ") {
				return ',', nil // another kind of row, or names for two columns
			}
			continue
		}
		fraction := match[2]
		// Whole numbers are not −0, do not start with 0, and seldom have 12 digits.
		decimal = decimal || match[1] == "-0" && fraction != "" || len(fraction) > 1 && fraction[0] == '0' || len(fraction) >= 12
		zero = zero || fraction == "0"
		if first == nil && fraction != "" {
			first = &lines[i]
		}
		if long == nil && len(fraction+match[3]) > 1 {
			long = &lines[i]
		}
	}
	switch {
	case decimal:
		return ';', nil
	case long != nil:
		return 0, fmt.Errorf("row %d: %.40q could be two numbers, or one with a decimal comma; add a first line sep=, for two or sep=; for one", long.row, long.text)
	case first != nil && !zero:
		note(fmt.Sprintf("read %q as two numbers; if the comma is a decimal mark, add a first line sep=;", first.text))
	}
	return ',', nil
}

// comments watches for formats that hide their structure in comments, and
// would be misread as a plain table.
type comments struct {
	count     int
	octave    bool
	variables int
}

func (c *comments) check(text []byte) error {
	c.count++
	comment := strings.TrimSpace(string(text))
	kind, isType := strings.CutPrefix(comment, "# type: ")
	if isType {
		c.variables++
	}
	c.octave = c.octave || strings.HasPrefix(comment, "# Created by Octave")
	plain := slices.Contains([]string{"matrix", "scalar", "float matrix", "float scalar"}, kind)
	switch {
	case strings.HasPrefix(comment, "%%MatrixMarket"):
		return errors.New("a Matrix Market file, which is not read; save the matrix dense as .npy, or as .mat")
	case c.octave && (c.variables > 1 || isType && !plain || strings.HasPrefix(comment, "# ndims:")):
		return errors.New("Octave's text format is read only for one full real matrix; save it with -v7") //nolint:staticcheck // a name
	}
	return nil
}
