package text

import "fmt"

// marks holds a file to one decimal mark, and makes sure that it is one.
type marks struct {
	mark    byte
	example string // the first number with it
	row     int
	decimal bool // some number shows that it does not set off thousands
}

// add reports whether the mark of a cell agrees with those before.
func (m *marks) add(cell []byte, mark byte, row int) bool {
	if mark == 0 {
		return true
	}
	if m.mark == 0 {
		m.mark, m.example, m.row = mark, string(cell), row
	}
	m.decimal = m.decimal || !looksGrouped(cell, mark)
	return mark == m.mark
}

// settle judges the marks of the whole file. Semicolons go with decimal commas
// and other delimiters with points; the other mark must have proved itself.
func (m *marks) settle(delimiter byte, note func(string)) error {
	usual := byte('.')
	if delimiter == ';' {
		usual = ','
	}
	if m.mark != 0 && m.mark != usual && !m.decimal {
		return fmt.Errorf("row %d: the %q in %q could be a decimal mark or set off thousands; save the numbers without thousands separators, and with more decimals",
			m.row, m.mark, m.example)
	}
	if m.mark == ',' {
		note("read commas as decimal marks")
	}
	return nil
}
