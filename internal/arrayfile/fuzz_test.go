package arrayfile_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
	"github.com/splista/splista/internal/arrayfile/matfile"
	"github.com/splista/splista/internal/arrayfile/npy"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/arrayfile/text"
	"github.com/splista/splista/internal/numeric"
)

// seed adds the small test files with one extension.
func seed(f *testing.F, ext string, forms []readable, flaws []refused) {
	add := func(spec, content string) {
		if strings.Contains(spec, ext) && len(content) < 2000 {
			f.Add([]byte(content))
		}
	}
	for _, c := range forms {
		add(c.spec, c.content)
	}
	for _, c := range append(flaws, hugeFiles()...) {
		add(c.spec, c.content)
	}
}

// consistent checks that an array that was read has the size of its shape.
func consistent(t *testing.T, a array.Array, err error) {
	t.Helper()
	if err == nil {
		require.Equal(t, a.Shape.Len(), len(a.Data))
		require.Contains(t, []int{0, len(a.Data)}, len(a.Imag))
	}
}

func FuzzNPY(f *testing.F) {
	seed(f, ".npy", numpyForms(), numpyFlaws())
	f.Fuzz(func(t *testing.T, content []byte) {
		r := bytes.NewReader(content)
		if h, err := npy.ReadHeader(r); err == nil {
			a, err := h.Read(r, r.Size(), r.Size())
			consistent(t, a, err)
		}
	})
}

func FuzzNPZ(f *testing.F) {
	seed(f, ".npz", numpyForms(), numpyFlaws())
	var own bytes.Buffer
	require.NoError(f, npz.Write(&own, npz.Text("s", "é"), npz.Ints("i", []int64{1, 2}), npz.Float("f", 1)))
	f.Add(own.Bytes())
	f.Fuzz(func(t *testing.T, content []byte) {
		r := bytes.NewReader(content)
		nodes, _ := npz.List(r, r.Size())
		readNodes(t, nodes, 0)
		if a, err := npz.Read(r, r.Size()); err == nil {
			_, _, _, _ = a.Text("s"), a.Int("i"), a.Float("f"), a.Matrix("H")
		}
	})
}

// readNodes reads what a container lists, to a few levels.
func readNodes(t *testing.T, nodes []array.Node, depth int) {
	t.Helper()
	for _, node := range nodes[:min(len(nodes), 30)] {
		if n := node.Shape.Len(); node.Read != nil && (n < 2e5 || n > array.MaxValues) { // a large one is only slow
			a, err := node.Read()
			consistent(t, a, err)
		}
		if node.Parts != nil && depth > 0 {
			parts, _ := node.Parts()
			readNodes(t, parts, depth-1)
		}
	}
}

func FuzzMAT(f *testing.F) {
	seed(f, ".mat", matlabForms(), matlabFlaws())
	f.Add([]byte(fixture("v73.mat")))
	f.Fuzz(func(t *testing.T, content []byte) {
		nodes, _ := matfile.List(bytes.NewReader(content), int64(len(content)))
		readNodes(t, nodes, 2)
	})
}

func FuzzHDF5(f *testing.F) {
	f.Add([]byte(fixture("earliest.h5")))
	f.Add([]byte(fixture("latest.h5")))
	f.Fuzz(func(t *testing.T, content []byte) {
		nodes, _ := hdf5.List(bytes.NewReader(content), int64(len(content)))
		readNodes(t, nodes, 2)
	})
}

// Whatever is read must also be finite, and survive being written and read again.
func FuzzText(f *testing.F) {
	seed(f, ".csv", textForms(), textFlaws())
	f.Fuzz(func(t *testing.T, content []byte) {
		a, err := text.Parser{Note: func(string) {}}.Read(bytes.NewReader(content), int64(len(content)))
		if consistent(t, a, err); err != nil {
			return
		}
		require.Negative(t, numeric.FirstNonFinite(a.Data))
		var written bytes.Buffer
		require.NoError(t, text.NewWriter(&written, ',', a.Shape[1]).Write(a.Data))
		again, err := text.Parser{Note: func(s string) { t.Error(s) }}.Read(bytes.NewReader(written.Bytes()), int64(written.Len()))
		require.NoError(t, err)
		require.Equal(t, a.Shape, again.Shape)
		require.Equal(t, a.Data, again.Data)
	})
}
