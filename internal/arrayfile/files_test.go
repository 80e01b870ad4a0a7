package arrayfile_test

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
)

// The builders here follow the formats' specifications and share no code with
// the readers and writers.

var le, be binary.ByteOrder = binary.LittleEndian, binary.BigEndian

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func pack[T any](order binary.ByteOrder, values ...T) string {
	return string(must(binary.Append(nil, order, values)))
}

func npyWithHeader(dict, data string) string {
	return "\x93NUMPY\x01\x00" + pack(le, uint16(len(dict)+1)) + dict + "\n" + data
}

func npyFile(dtype, shape, data string) string {
	return npyWithHeader(fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, shape), data)
}

func fortran(npy string) string { return strings.Replace(npy, "False", "True ", 1) }

// zipFile takes names and contents in turn.
func zipFile(method uint16, entries ...string) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for entry := range slices.Chunk(entries, 2) {
		must(must(z.CreateHeader(&zip.FileHeader{Name: entry[0], Method: method})).Write([]byte(entry[1])))
	}
	must(0, z.Close())
	return b.String()
}

// Element types, and classes with their flags, of a MAT-file.
const (
	miInt8, miUint8, miInt16, miInt32, miUint32, miSingle, miDouble, miInt64 = 1, 2, 3, 5, 6, 7, 9, 12
	mxCell, mxChar, mxSparse, mxDouble, mxSingle, mxUint8, mxInt64           = 1, 4, 5, 6, 7, 9, 14
	mxStruct                                                                 = 2
	logical, complexFlag                                                     = 1 << 9, 1 << 11
)

type matlab struct{ binary.ByteOrder }

func (m matlab) header(version uint16) string {
	return fmt.Sprintf("%-124s", "MATLAB 5.0 MAT-file") + pack(m, version, 'M'<<8|'I')
}

func (m matlab) file(variables ...string) string {
	return m.header(0x0100) + strings.Join(variables, "")
}

func (m matlab) element(kind uint32, data string) string {
	if size := uint32(len(data)); size > 0 && size <= 4 {
		return pack(m, size<<16|kind) + (data + "\x00\x00\x00")[:4]
	}
	return pack(m, kind, uint32(len(data))) + data + strings.Repeat("\x00", -len(data)&7)
}

func (m matlab) variable(name string, class uint32, dims []int32, elements ...string) string {
	return m.element(14, m.element(miUint32, pack(m, class, 0))+m.element(miInt32, pack(m, dims...))+
		m.element(miInt8, name)+strings.Join(elements, ""))
}

func (m matlab) doubles(values ...float64) string { return m.element(miDouble, pack(m, values...)) }
func (m matlab) indices(values ...int32) string   { return m.element(miInt32, pack(m, values...)) }

func (m matlab) compressed(variable string) string {
	var b bytes.Buffer
	z := zlib.NewWriter(&b)
	must(z.Write([]byte(variable)))
	must(0, z.Close())
	return pack(m, 15, uint32(b.Len())) + b.String()
}

// save writes content to the file of a spec, and returns the spec with its folder.
func save(t *testing.T, spec, content string) string {
	t.Helper()
	dir := t.TempDir()
	name, _, _ := strings.Cut(spec, ":")
	require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	return dir + string(filepath.Separator) + spec
}

// readable is a file, its numbers and a part of its notes, if it has any.
type readable struct {
	name, spec, content string
	want                [][]float64
	note                string
}

func checkReadable(t *testing.T, cases []readable) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			spec, notes := save(t, c.spec, c.content), ""
			a, err := arrayfile.Read(spec, func(s string) { notes += s + "\n" })
			require.NoError(t, err)
			_, cols := a.Shape.Dims()
			assert.Equal(t, c.want, slices.Collect(slices.Chunk(a.Data, cols)))
			assert.Contains(t, notes, c.note)
			assert.Equal(t, c.note == "", notes == "", notes)
			assert.Equal(t, a.Dense(), stream(t, spec, arrayfile.Expect{Layout: arrayfile.Rows}, 1), "streamed")
		})
	}
}

// refused is a file and a part of the error it must give.
type refused struct{ name, spec, content, want string }

func checkRefused(t *testing.T, cases []refused) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			spec := save(t, c.spec, c.content)
			_, err := arrayfile.Read(spec, nil)
			_, streamErr := tryStream(t, spec, arrayfile.Expect{Layout: arrayfile.Rows}, 1)
			for _, err := range []error{err, streamErr} {
				require.ErrorContains(t, err, c.want)
				require.ErrorContains(t, err, c.spec)
				assert.True(t, fault.IsInput(err))
				assert.NotContains(t, err.Error(), "\n")
			}
		})
	}
}
