package arrayfile_test

import (
	"math"
	"strings"
	"testing"
)

var twoByThree = []int32{2, 3}

func (m matlab) clean(name string) string {
	return m.variable(name, mxDouble, twoByThree, m.doubles(1.5, 0.25, -2, 4, 0, -6.5))
}

func (m matlab) sparse(class uint32, values string) string {
	return m.variable("S", class, twoByThree, m.indices(0, 1, 0, 1, 1), m.indices(0, 2, 4, 5), values)
}

// fields returns a struct array with the one-letter fields of names.
func (m matlab) fields(name string, count int32, names string, values ...string) string {
	table := m.indices(2) + m.element(miInt8, strings.Join(strings.Split(names, ""), "\x00")+"\x00")
	return m.variable(name, mxStruct, []int32{1, count}, table, strings.Join(values, ""))
}

func (m matlab) cell(name string, dims []int32, values ...string) string {
	return m.variable(name, mxCell, dims, values...)
}

// nested has the clean matrix as d.H, d.c{2,1}, s(2).y and nowhere else.
func (m matlab) nested() string {
	one, empty := m.variable("", mxDouble, []int32{1, 1}, m.doubles(1)), m.element(14, "")
	return m.file(
		m.compressed(m.fields("d", 1, "acH", one, m.cell("", []int32{2, 2}, empty, m.clean(""), one, one), m.clean(""))),
		m.fields("s", 2, "xy", one, one, one, m.clean("")))
}

func (m matlab) level4(kind, rows, cols, isComplex int32, values ...float64) string {
	return pack(m, kind, rows, cols, isComplex, 2) + "x\x00" + pack(m, values...)
}

func matlabForms() []readable {
	m, big := matlab{le}, matlab{be}
	title := m.variable("title", mxChar, []int32{1, 2}, m.element(16, "hi"))
	return []readable{
		{"v6", "a.mat", m.file(m.clean("D")), clean, ""},
		{"v7", "a.mat", m.file(m.compressed(m.clean("a_longer_name"))), clean, ""},
		{"big-endian", "a.mat", big.file(big.clean("D")), clean, ""},
		{"big-endian v7", "a.mat", big.file(big.compressed(big.clean("D"))), clean, ""},
		{"named", "a.mat:D", m.file(m.compressed(m.sparse(mxSparse, m.doubles(1, 2, 3, 4, 5))), m.clean("D")), clean, ""},
		{"beside text", "a.mat", m.file(title, m.clean("D"), m.clean("")), clean, "read D and skipped title (text)"},
		{"single", "a.mat", m.file(m.variable("D", mxSingle, twoByThree, m.element(miSingle, pack[float32](m, 1.5, 0.25, -2, 4, 0, -6.5)))), clean, ""},
		{"doubles as int16", "a.mat", big.file(big.variable("D", mxDouble, twoByThree, big.element(miInt16, pack[int16](big, 1, 100, -2, 4, 0, -128)))), signed, ""},
		{"doubles as uint8", "a.mat", m.file(m.variable("D", mxDouble, twoByThree, m.element(miUint8, "\x01\x64\x02\x04\x00\xff"))), unsigned, ""},
		{"inside the tag", "a.mat", big.file(big.variable("D", mxDouble, []int32{1, 3}, big.element(miUint8, "\x01\x02\x00"))), unsigned[:1], ""},
		{"int64", "a.mat", m.file(m.variable("D", mxInt64, twoByThree, m.element(miInt64, pack[int64](m, 1, 100, -2, 4, 0, -128)))), signed, ""},
		{"logical", "a.mat", m.file(m.variable("D", mxUint8|logical, twoByThree, m.element(miUint8, "\x01\x00\x01\x01\x00\x01"))), flags, ""},
		{"sparse", "a.mat", m.file(m.sparse(mxSparse, m.doubles(1.5, 0.25, -2, 4, -6.5))), clean, ""},
		{"sparse with room", "a.mat", m.file(m.sparse(mxSparse, m.doubles(1.5, 0.25, -2, 4, -6.5, 9))), clean, ""},
		{"sparse logical", "a.mat", m.file(m.sparse(mxSparse|logical, m.element(miDouble, "\x01\x00\x01\x01\x01"))), flags, ""},
		{"field", "a.mat:d.H", m.nested(), clean, ""},
		{"big-endian field", "a.mat:d.H", big.nested(), clean, ""},
		{"cell", "a.mat:d.c{2}", m.nested(), clean, ""},
		{"cell by row and column", "a.mat:d.c{2, 1}", m.nested(), clean, ""},
		{"cell in round brackets", "a.mat:d.c(2)", m.nested(), clean, ""},
		{"struct array", "a.mat:s(2).y", m.nested(), clean, ""},
		{"alone in a cell", "a.mat", m.file(m.cell("c", []int32{1, 1}, m.clean(""))), clean, ""},
		{"sparse field", "a.mat:d", m.file(m.fields("d", 1, "tS", title, m.sparse(mxSparse, m.doubles(1.5, 0.25, -2, 4, -6.5)))), clean, "read d.S and skipped d.t (text)"},
		{"beside a struct", "a.mat", m.file(m.fields("d", 1, "H", m.clean("")), m.clean("D")), clean, "read D and skipped d (struct)"},
		{"axis of length 1", "a.mat", m.file(m.variable("D", mxDouble, []int32{2, 1, 3}, m.doubles(1.5, 0.25, -2, 4, 0, -6.5))), clean, ""},
		{"unused room", "a.mat", m.file(m.variable("D", mxDouble, []int32{1, 3}, m.doubles(1.5, -2, 0), pack(m, 0.0))), clean[:1], ""},
		{"v4", "a.mat", m.level4(0, 2, 3, 0, 1.5, 0.25, -2, 4, 0, -6.5), clean, ""},
		{"v4 big-endian", "a.mat", big.level4(1001, 1, 1, 0, 65) + big.level4(1030, 2, 3, 0) + pack[int16](be, 1, 100, -2, 4, 0, -128), signed, "skipped x (text)"},
		{"v4 sparse", "a.mat", m.level4(2, 3, 3, 0, 1, 1, 1, 1, 2, 3, 1.5, -2, 0), clean[:1], ""},
		{"saved with -ascii", "a.mat", "   1.5000000e+00  -2.0000000e+00   0.0000000e+00\n", clean[:1], ""},
	}
}

func matlabFlaws() []refused {
	m := matlab{le}
	plain, packed := m.file(m.clean("D")), m.file(m.compressed(m.clean("D")))
	sparse := func(rows, starts string) string {
		return m.file(m.variable("S", mxSparse, twoByThree, rows, starts, m.doubles(1, 2)))
	}
	octave := func(rows, cols int32, elements ...string) string {
		return m.file(m.compressed(m.variable("H", mxUint8|logical, []int32{rows, cols}, elements...)))
	}
	deep := m.clean("")
	for range 40 {
		deep = m.cell("c", []int32{1, 1}, deep)
	}
	return []refused{
		{"v7.3 without content", "a.mat", m.header(0x0200) + "\x89HDF", "no HDF5 superblock"},
		{"v4 from a VAX", "a.mat", m.level4(2000, 1, 1, 0, 1), "VAX"},
		{"v4 cut short", "a.mat", m.level4(0, 1<<30, 1<<30, 1, 1), "cut short"},
		{"v4 sparse out of range", "a.mat", m.level4(2, 2, 3, 0, 2, 1, 1, 1, 5, 0), "indices"},
		{"no variables", "a.mat", m.file(), "no arrays"},
		{"several", "a.mat", m.file(m.clean("A"), m.clean("B")), "A (2×3), B (2×3); name one"},
		{"several fields", "a.mat:d", m.nested(), "d holds several arrays: d.a (1×1), d.c{1} (0×0), d.c{2} (2×3)"},
		{"no such field", "a.mat:s(1).z", m.nested(), `no array "s(1).z"; s(1) holds s(1).x (1×1), s(1).y (1×1)`},
		{"field without its struct", "a.mat:H", m.nested(), "d.H (2×3)"},
		{"counted from 0", "a.mat:d.c{0}", m.nested(), "d.c holds d.c{1}"},
		{"past the last row", "a.mat:d.c{3,1}", m.nested(), "there is no array"},
		{"part of a matrix", "a.mat:d.H(1)", m.nested(), "there is no array"},
		{"empty cell", "a.mat:d.c{1}", m.nested(), "empty (0×0)"},
		{"too deep", "a.mat", m.file(deep), "more than 32 deep"},
		{"too many cells", "a.mat:c{1}", m.file(m.cell("c", []int32{1 << 30, 1 << 30})), "limit of 10000"},
		{"Octave's logical sparse", "a.mat", octave(2, 2, m.indices(0, 1, 0, 1), m.indices(0, 2, 4), m.doubles(1, 1, 1, 1)), "double(H)"},
		{"Octave's logical sparse with zeros", "a.mat", octave(2, 2, m.indices(0, 1), m.indices(0, 1, 2), m.doubles(1, 1)), "double(H)"},
		{"3-D", "a.mat", m.file(m.variable("D", mxDouble, []int32{2, 2, 2}, m.doubles(1, 2, 3, 4, 5, 6, 7, 8))), "3 dimensions"},
		{"NaN", "a.mat", m.file(m.variable("D", mxDouble, []int32{2, 2}, m.doubles(1, math.NaN(), 3, 4))), "row 2, column 1"},
		{"too few numbers", "a.mat", m.file(m.variable("D", mxDouble, twoByThree, m.doubles(1, 2))), "holds 2 numbers"},
		{"cut short", "a.mat", plain[:len(plain)-8], "cut short"},
		{"cut in the header", "a.mat", plain[:100], "damaged"},
		{"wrong checksum", "a.mat", packed[:len(packed)-2] + "??", "damaged"},
		{"row out of range", "a.mat", sparse(m.indices(0, 2), m.indices(0, 1, 2, 2)), "indices"},
		{"columns out of order", "a.mat", sparse(m.indices(0, 1), m.indices(0, 2, 1, 2)), "indices"},
	}
}

func TestMATLABForms(t *testing.T) { checkReadable(t, matlabForms()) }
func TestMATLABFlaws(t *testing.T) { checkRefused(t, matlabFlaws()) }
