package arrayfile_test

import (
	"archive/zip"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
)

var (
	clean    = [][]float64{{1.5, -2, 0}, {0.25, 4, -6.5}}
	signed   = [][]float64{{1, -2, 0}, {100, 4, -128}}
	unsigned = [][]float64{{1, 2, 0}, {100, 4, 255}}
	flags    = [][]float64{{1, 1, 0}, {0, 1, 1}}

	cleanRows = pack(le, 1.5, -2, 0, 0.25, 4, -6.5)
	cleanNPY  = npyFile("<f8", "2, 3", cleanRows)
)

func numpyForms() []readable {
	extended := func(mantissa uint64, top uint16) string { return pack(le, mantissa) + pack(le, top) + "unused" }
	dict := "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }\n"
	return []readable{
		{"float64", "a.npy", cleanNPY, clean, ""},
		{"big-endian", "a.npy", npyFile(">f8", "2, 3", pack(be, 1.5, -2, 0, 0.25, 4, -6.5)), clean, ""},
		{"float32", "a.npy", npyFile("<f4", "2, 3", pack[float32](le, 1.5, -2, 0, 0.25, 4, -6.5)), clean, ""},
		{"float16", "a.npy", npyFile(">f2", "2, 3", pack[uint16](be, 0x3e00, 0xc000, 0, 0x3400, 0x4400, 0xc680)), clean, ""},
		{"float16 extremes", "a.npy", npyFile("<f2", "2,", pack[uint16](le, 1, 0x7bff)), [][]float64{{0x1p-24, 65504}}, ""},
		{"long double", "a.npy", npyFile("<f16", "3,", extended(3<<62, 0x3fff)+extended(1<<63, 0xc000)+extended(0, 0)), clean[:1], ""},
		{"int8", "a.npy", npyFile("|i1", "2, 3", pack[int8](le, 1, -2, 0, 100, 4, -128)), signed, ""},
		{"int16", "a.npy", npyFile(">i2", "2, 3", pack[int16](be, 1, -2, 0, 100, 4, -128)), signed, ""},
		{"int32", "a.npy", npyFile("<i4", "2, 3", pack[int32](le, 1, -2, 0, 100, 4, -128)), signed, ""},
		{"int64", "a.npy", npyFile("<i8", "2, 3", pack[int64](le, 1, -2, 0, 100, 4, -128)), signed, ""},
		{"uint8", "a.npy", npyFile("|u1", "2, 3", pack[uint8](le, 1, 2, 0, 100, 4, 255)), unsigned, ""},
		{"uint16", "a.npy", npyFile("<u2", "2, 3", pack[uint16](le, 1, 2, 0, 100, 4, 255)), unsigned, ""},
		{"uint32", "a.npy", npyFile(">u4", "2, 3", pack[uint32](be, 1, 2, 0, 100, 4, 255)), unsigned, ""},
		{"uint64", "a.npy", npyFile("<u8", "1,", pack[uint64](le, 1<<63)), [][]float64{{1 << 63}}, ""},
		{"bool", "a.npy", npyFile("|b1", "2, 3", "\x01\x01\x00\x00\x01\x01"), flags, ""},
		{"Fortran order", "a.npy", fortran(npyFile("<f8", "2, 3", pack(le, 1.5, 0.25, -2, 4, 0, -6.5))), clean, ""},
		{"Fortran vector", "a.npy", fortran(npyFile("<f8", "3,", cleanRows[:24])), clean[:1], ""},
		{"scalar", "a.npy", npyFile("<f8", "", cleanRows[:8]), [][]float64{{1.5}}, ""},
		{"keys reordered", "a.npy", npyWithHeader(`{"fortran_order":False,"descr":"<f8","shape":(2, 3)}`, cleanRows), clean, ""},
		{"Python 2", "a.npy", npyFile("<f8", "2L, 3L", cleanRows), clean, ""},
		{"version 2", "a.npy", "\x93NUMPY\x02\x00" + pack(le, uint32(len(dict))) + dict + cleanRows, clean, ""},
		{"wrong extension", "a.dat", cleanNPY, clean, ""},
		{"long double zeros", "a.npy", npyFile("<f16", "2,", strings.Repeat("\x00", 32)), [][]float64{{0, 0}}, ""},
		{"type by letter", "a.npy", npyFile("<d", "2, 3", cleanRows), clean, ""},
		{"type by name", "a.npy", npyFile("float64", "2, 3", cleanRows), clean, ""},
		{"axes of length 1", "a.npy", npyFile("<f8", "1, 2, 1, 3", cleanRows), clean, ""},
		{"npz", "a.npz", zipFile(zip.Store, "arr_0.npy", cleanNPY), clean, ""},
		{"npz compressed", "a.npz", zipFile(zip.Deflate, "H.npy", cleanNPY), clean, ""},
		{"npz odd key", "a.npz:../ü: b.npy", zipFile(zip.Store, "x.npy", npyFile("|b1", "", "\x00"), "../ü: b.npy.npy", cleanNPY), clean, ""},
		{"npz beside objects", "a.npz", zipFile(zip.Store, "info.npy", npyFile("|O", "", "pickle"), "H.npy", cleanNPY), clean, "read H and skipped info (Python objects)"},
	}
}

func numpyFlaws() []refused {
	two := zipFile(zip.Store, "H.npy", cleanNPY, "y.npy", npyFile("<f8", "6,", cleanRows))
	return []refused{
		{"objects", "a.npy", npyFile("|O", "2,", "pickle"), "never unpickled"},
		{"objects in npz", "a.npz", zipFile(zip.Store, "H.npy", npyFile("|O", "2,", "pickle")), "never unpickled"},
		{"complex", "a.npy", npyFile("<c16", "3,", cleanRows), "complex"},
		{"strings", "a.npy", npyFile("<U1", "1,", "a\x00\x00\x00"), "holds text"},
		{"records", "a.npy", npyWithHeader("{'descr': [('a', '<f8', (2,))], 'fortran_order': False, 'shape': (3,), }", cleanRows), "holds records"},
		{"odd size", "a.npy", npyFile("<f3", "16,", cleanRows), "not known"},
		{"quadruple precision", "a.npy", npyFile("<f16", "1,", pack[uint64](le, 0, 0x3fff<<48)), "long doubles"},
		{"3-D", "a.npy", npyFile("<f8", "2, 2, 3", cleanRows+cleanRows), "3 dimensions (2×2×3)"},
		{"no rows", "a.npy", npyFile("<f8", "0, 3", ""), "empty (0×3)"},
		{"NaN", "a.npy", npyFile("<f8", "2, 2", pack(le, 1, 2, math.NaN(), 4)), "row 2, column 1"},
		{"Inf in Fortran order", "a.npy", fortran(npyFile("<f8", "2, 2", pack(le, 1, 2, math.Inf(1), 4))), "row 1, column 2"},
		{"cut short", "a.npy", cleanNPY[:len(cleanNPY)-1], "cut short"},
		{"cut in the header", "a.npy", cleanNPY[:20], "cut short"},
		{"two arrays", "a.npy", cleanNPY + cleanNPY, "several are saved"},
		{"negative size", "a.npy", npyFile("<f8", "-2, -3", cleanRows), "header is damaged"},
		{"no shape", "a.npy", npyWithHeader("{'descr': '<f8', 'fortran_order': False}", cleanRows), "header is damaged"},
		{"future version", "a.npy", "\x93NUMPY\x04" + cleanNPY[7:], "version 4"},
		{"text as npy", "a.npy", "1,2\n", "not a NumPy file"},
		{"pickle", "a.npy", "\x80\x04\x95", "pickle"},
		{"name in npy", "a.npy:H", cleanNPY, "only .npz, .mat and HDF5"},
		{"empty file", "a.npy", "", "empty"},
		{"several arrays", "a.npz", two, "H (2×3), y (vector of 6); name one"},
		{"wrong name", "a.npz:h", two, `no array "h"; the file holds H (2×3), y`},
		{"same name twice", "a.npz:H", zipFile(zip.Store, "H.npy", cleanNPY, "H.npy", cleanNPY), "2 arrays named"},
		{"changed byte", "a.npz:H", strings.Replace(two, cleanRows[:8], pack(le, 7.0), 1), "damaged"},
		{"npz cut short", "a.npz", two[:len(two)-30], "not a whole"},
		{"bzip2", "a.npz", strings.Replace(two, "PK\x01\x02\x14\x00\x14\x00\x08\x00\x00", "PK\x01\x02\x14\x00\x14\x00\x08\x00\x0c", 1), "compressed with bzip2"},
		{"no arrays", "a.npz", zipFile(zip.Store), "no arrays"},
		{"workbook", "a.xlsx", zipFile(zip.Store, "xl/workbook.xml", "<x/>"), "as CSV"},
		{"SciPy sparse", "a.npz:data", zipFile(zip.Store, "indptr.npy", cleanNPY, "format.npy", npyFile("|S3", "", "csr"), "shape.npy", cleanNPY, "data.npy", cleanNPY), "tocsr"},
	}
}

func TestNumPyForms(t *testing.T) { checkReadable(t, numpyForms()) }
func TestNumPyFlaws(t *testing.T) { checkRefused(t, numpyFlaws()) }

func TestComplex(t *testing.T) {
	m := matlab{le}
	for spec, content := range map[string]string{
		"c.npy":       npyFile("<c16", "2, 2", pack(le, 1+2i, 3, -4i, 5-6i)),
		"fortran.npy": fortran(npyFile(">c8", "2, 2", pack[complex64](be, 1+2i, -4i, 3, 5-6i))),
		"dense.mat":   m.file(m.variable("k", mxDouble|complexFlag, []int32{2, 2}, m.doubles(1, 0, 3, 5), m.doubles(2, -4, 0, -6))),
		"sparse.mat": m.file(m.variable("k", mxSparse|complexFlag, []int32{2, 2},
			m.indices(0, 1, 0, 1), m.indices(0, 2, 4), m.doubles(1, 0, 3, 5), m.doubles(2, -4, 0, -6))),
		"numpy.txt":  " (1.0e+00+2.0e+00j)  (3+0j)\n (0-4j)  (5-6j)\n",
		"matlab.csv": "1+2i,3\n0-4i,5-6i\n",
	} {
		path := save(t, spec, content)
		k, err := arrayfile.ReadComplex(path, nil)
		require.NoError(t, err)
		assert.Equal(t, []complex128{1 + 2i, 3, -4i, 5 - 6i}, k.RawCMatrix().Data, spec)
		_, err = arrayfile.Read(path, nil)
		assert.ErrorContains(t, err, "complex")
	}
}
