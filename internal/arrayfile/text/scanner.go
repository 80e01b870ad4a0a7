package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
)

// blanks is the delimiter that stands for any run of spaces and tabs.
const blanks = ' '

// maxCell is how much of a cell or comment is kept; no number is that long.
const maxCell = 1024

var errBinary = errors.New("not an array file that is read here; use .npy, .npz, .mat, or text such as CSV")

// sheetError matches what spreadsheets put in a cell that failed, such as #N/A
// or #DIV/0!. A row that starts so is not a comment.
var sheetError = regexp.MustCompile(`^#(N/[ABD]|NV|[¡¿]?[A-Z][A-Z/0]+[!?])([,;|\s]|$)`)

// scanner splits text into rows and cells. It holds one cell at a time, so a
// row may be of any length. A quoted cell ends with its line.
type scanner struct {
	r         *bufio.Reader
	delimiter byte
	comment   func(line []byte) error // called for each line of comment; may be nil
	err       error                   // the first, other than the end of the file

	dropped []int // the columns that nextCell passes over, from 1 and rising

	row    int // the line, from 1
	column int
	inRow  bool
	cell   []byte // without quotes and surrounding space
	quoted bool
	atEnd  bool
}

// read returns the next byte, with '\n' for every line end and for the end.
func (s *scanner) read() byte {
	b, err := s.r.ReadByte()
	if err == nil && b >= ' ' {
		return b
	}
	switch {
	case errors.Is(err, io.EOF):
		s.atEnd = true
	case err != nil:
		s.fail(err)
	case b == 0:
		s.fail(errBinary)
	case b == '\r':
		if s.peek() == '\n' {
			_, _ = s.r.Discard(1)
		}
	case b != '\f' && b != 0x1a: // a form feed, and the end mark of DOS
		return b
	}
	return '\n'
}

func (s *scanner) peek() byte {
	if next, _ := s.r.Peek(1); len(next) == 1 {
		return next[0]
	}
	return 0
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
	s.atEnd = true
}

// nextRow moves to the next line that is not a comment. It may be blank.
func (s *scanner) nextRow() bool {
	s.rest(0)
	for !s.atEnd {
		if _, err := s.r.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		s.row, s.column, s.inRow = s.row+1, 0, true
		if !s.atComment() {
			return true
		}
		if line := s.rest(maxCell); s.comment != nil {
			if err := s.comment(line); err != nil {
				s.fail(err)
			}
		}
	}
	return false
}

func (s *scanner) atComment() bool {
	start, _ := s.r.Peek(32)
	start = bytes.TrimLeft(start, " \t")
	return len(start) > 0 && (start[0] == '%' || start[0] == '#' && !sheetError.Match(start))
}

// rest reads to the end of the line and returns up to limit bytes of it, which
// are valid until the next call.
func (s *scanner) rest(limit int) []byte {
	s.cell = s.cell[:0]
	for s.inRow {
		if b := s.read(); b == '\n' {
			s.inRow = false
		} else if len(s.cell) < limit {
			s.cell = append(s.cell, b)
		}
	}
	return s.cell
}

// nextCell reads the next cell of the row that is not dropped, if there is one.
func (s *scanner) nextCell() bool {
	for s.readCell() {
		if s.column++; !slices.Contains(s.dropped, s.column) {
			return true
		}
	}
	return false
}

// inFile turns the number of a column among those that are read into the file's.
func (s *scanner) inFile(column int) int {
	for _, dropped := range s.dropped {
		if dropped <= column {
			column++
		}
	}
	return column
}

func (s *scanner) readCell() bool {
	if !s.inRow {
		return false
	}
	s.cell, s.quoted = s.cell[:0], false
	for previous, open := byte(' '), false; s.inRow; {
		b := s.read()
		blank, started := b == ' ' || b == '\t', len(s.cell) > 0 || s.quoted
		switch {
		case b == '\n':
			s.inRow = false
			if open { // left unclosed, it must not pass for a number
				s.cell = append(s.cell, '"')
			}
		case b == '"' && (open || !started || previous == '"'):
			open, s.quoted = !open, true
		case !open && (b == s.delimiter && b != blanks || s.delimiter == blanks && blank && started):
			s.trim()
			return true
		case !open && b == '#' && (previous == ' ' || previous == '\t') && s.skipRemark():
		case (started || !blank) && len(s.cell) <= maxCell:
			s.cell = append(s.cell, b)
		}
		previous = b
	}
	s.trim()
	return len(s.cell) > 0 || s.quoted || s.delimiter != blanks
}

// skipRemark skips a comment after the numbers of a row, from its '#'.
func (s *scanner) skipRemark() bool {
	after, _ := s.r.Peek(16)
	if sheetError.Match(append([]byte{'#'}, after...)) {
		return false
	}
	for s.read() != '\n' {
	}
	s.inRow = false
	return true
}

func (s *scanner) trim() {
	if len(s.cell) <= maxCell {
		s.cell = s.cell[:copy(s.cell, bytes.TrimSpace(s.cell))]
	}
}
