package arrayfile_test

import (
	"archive/zip"
	"bytes"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/arrayfile/npz"
)

func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// bomb is an .npz file whose directory agrees with a header that claims size bytes.
func bomb(shape string, size uint64) string {
	var b bytes.Buffer
	header := npyFile("<f8", shape, "")
	z := zip.NewWriter(&b)
	w := must(z.CreateRaw(&zip.FileHeader{Name: "x.npy", CompressedSize64: uint64(len(header)), UncompressedSize64: size + uint64(len(header))}))
	must(w.Write([]byte(header)))
	must(0, z.Close())
	return b.String()
}

func hugeFiles() []refused {
	m := matlab{le}
	sparse := func(rows, cols int32) string {
		return m.file(m.compressed(m.variable("S", mxSparse, []int32{rows, cols}, m.indices(), m.indices(make([]int32, cols+1)...), m.doubles())))
	}
	longHeader := npyWithHeader("{'descr': '<f8', 'fortran_order': False, 'shape': (0,)}"+strings.Repeat(" ", 60_000), "")
	return []refused{
		{"terabytes", "a.npy", npyFile("<f8", "1000000, 1000000", cleanRows), "claims 1000000×1000000 (7.276 TiB)"},
		{"overflow", "a.npy", npyFile("<f8", "4294967296, 4294967296", ""), "cut short"},
		{"long header", "a.npy", "\x93NUMPY\x02\x00\xff\xff\xff\xff", "damaged"},
		{"zip bomb", "a.npz", bomb("1000000, 1000000", 8e12), "above the limit of 2 GiB"},
		{"smaller zip bomb", "a.npz", bomb("10000, 10000", 8e8), "above the limit of 256 times"},
		{"header that lies to the zip", "a.npz", zipFile(zip.Deflate, "x.npy", npyFile("<f8", "5000, 5000", "")), "cut short"},
		{"bomb of headers", "a.npz", zipFile(zip.Deflate, slices.Repeat([]string{"x.npy", longHeader}, 50)...), "headers so far"},
		{"dense", "a.mat", m.file(m.variable("D", mxDouble, []int32{1 << 30, 1 << 30}, m.doubles(1))), "above the limit"},
		{"dense and short", "a.mat", m.file(m.variable("D", mxDouble, []int32{5000, 5000}, pack[uint32](m, miDouble, 2e8))), "cut short"},
		{"huge sparse", "a.mat", sparse(1<<30, 1000), "above the limit of 2 GiB"},
		{"large sparse", "a.mat", sparse(100_000, 1000), "above the limit of 256 times"},
		{"many variables", "a.mat", m.file(strings.Repeat(m.clean("D"), 10_001)), "limit of 10000"},
	}
}

func TestHugeClaimsAreRefusedUnread(t *testing.T) {
	checkRefused(t, hugeFiles())
	for _, c := range hugeFiles() {
		path := save(t, c.spec, c.content)
		assert.Less(t, allocated(func() {
			_, err := arrayfile.Read(path, nil)
			require.Error(t, err)
			_, err = npz.ReadFile(path)
			require.Error(t, err)
		}), uint64(64<<20), c.name)
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestStreamsHoldOnlyABlock(t *testing.T) {
	const count, length = 40_000, 10 // 3.2 MB
	dir := t.TempDir()
	for _, ext := range []string{".npy", ".csv"} {
		for _, shape := range [][2]int{{count, length}, {length, count}} {
			in := filepath.Join(dir, "in"+ext)
			require.NoError(t, arrayfile.Write(in, arrayfile.Matrix(mat.NewDense(shape[0], shape[1], nil))))
			before := liveHeap()
			r, err := arrayfile.OpenSignals(t.Context(), in, arrayfile.Expect{Length: length}, dir, nil)
			require.NoError(t, err)
			require.NoError(t, arrayfile.WriteSignals(t.Context(), filepath.Join(dir, "out"+ext), r.Form, count, length,
				func(yield func(*mat.Dense, error) bool) {
					blocks(r, 500)(yield)
					assert.Less(t, liveHeap()-before, int64(1<<20), "%s %v", ext, shape)
				}))
			r.Close()
		}
	}
}
