package arrayfile_test

import (
	"math"
	"testing"
)

var twoByThree = []int32{2, 3}

func (m matlab) clean(name string) string {
	return m.variable(name, mxDouble, twoByThree, m.doubles(1.5, 0.25, -2, 4, 0, -6.5))
}

func (m matlab) sparse(class uint32, values string) string {
	return m.variable("S", class, twoByThree, m.indices(0, 1, 0, 1, 1), m.indices(0, 2, 4, 5), values)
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
		{"saved with -ascii", "a.mat", "   1.5000000e+00  -2.0000000e+00   0.0000000e+00\n", clean[:1], ""},
	}
}

func matlabFlaws() []refused {
	m := matlab{le}
	plain, packed := m.file(m.clean("D")), m.file(m.compressed(m.clean("D")))
	sparse := func(rows, starts string) string {
		return m.file(m.variable("S", mxSparse, twoByThree, rows, starts, m.doubles(1, 2)))
	}
	return []refused{
		{"v7.3 under an older banner", "a.mat", m.header(0x0200) + "\x89HDF", "v7.3 (HDF5) file, which is not read; save it again with save(..., '-v7')"},
		{"v4", "a.mat", pack[int32](le, 0, 1, 1, 0, 2) + "x\x00" + pack(le, 1.0), "v4 file, which is not read; save it again with save(..., '-v7')"},
		{"v4 big-endian", "a.mat", pack[int32](be, 1000, 1, 1, 0, 2) + "x\x00" + pack(be, 1.0), "v4"},
		{"no variables", "a.mat", m.file(), "no arrays"},
		{"several", "a.mat", m.file(m.clean("A"), m.clean("B")), "A (2×3), B (2×3); name one"},
		{"cell array", "a.mat", m.file(m.variable("c", mxCell, []int32{1, 1}, m.clean(""))), "not numeric (cell array)"},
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
