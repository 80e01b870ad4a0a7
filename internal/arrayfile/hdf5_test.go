package arrayfile_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/internal/arrayfile/hdf5"
)

// The files here were written by h5py, from make.py beside them.
const fixtures = "hdf5/testdata"

var hdf5Files = []string{"earliest.h5", "latest.h5"}

func fixture(name string) string { return string(must(os.ReadFile(filepath.Join(fixtures, name)))) }

var ramp = [][]float64{{1, 2, 3}, {4, 5, 6}}

func assertRamp(t *testing.T, a array.Array, shape array.Shape, isComplex bool, name string) {
	t.Helper()
	want := array.Array{Shape: shape}
	for k := range shape.Len() {
		if want.Data = append(want.Data, float64(k+1)); isComplex {
			want.Imag = append(want.Imag, -2*float64(k+1))
		}
	}
	assert.Equal(t, want, a, name)
}

func named(nodes []array.Node, name string) array.Node {
	return nodes[slices.IndexFunc(nodes, func(n array.Node) bool { return n.Name == name })]
}

func TestHDF5TypesAndLayouts(t *testing.T) {
	shapes := map[string]array.Shape{
		"scalar": {}, "named type": {3}, "compact": {2, 3}, "implicit": {3, 5}, "single": {3, 5},
		"fixed": {3, 4, 5}, "extensible": {2, 90}, "tree": {8, 19},
	}
	for dtype := range strings.FieldsSeq("i1 >i2 u4 >u8 f2 >f4 f8 c8 >c16") {
		shapes[dtype] = array.Shape{2, 3}
	}
	for _, file := range hdf5Files {
		r := strings.NewReader(fixture(file))
		ramps := must(named(must(hdf5.List(r, r.Size())), "ramps").Parts())
		require.Len(t, ramps, len(shapes))
		for _, node := range ramps {
			a, err := node.Read()
			require.NoError(t, err, "%s:%s", file, node.Name)
			assertRamp(t, a, shapes[node.Name], slices.Contains([]string{"c8", ">c16", "single"}, node.Name), file+":"+node.Name)
		}
	}
}

func TestHDF5Forms(t *testing.T) {
	pages := slices.Repeat([]float64{7}, 140_000)
	pages[len(pages)-1] = 1
	for _, file := range hdf5Files {
		for name, want := range map[string][]float64{
			"scan/H": slices.Concat(ramp...), "/scan/H": slices.Concat(ramp...), "scan/": slices.Concat(ramp...),
			"soft": slices.Concat(ramp...), "many/a name that fills the heap 59": slices.Concat(ramp...),
			"bool": {1, 0, 1}, "unwritten": {7, 7}, "fixed pages": pages[len(pages)-1100:], "extensible pages": pages,
		} {
			a, err := arrayfile.Read(filepath.Join(fixtures, file)+":"+name, nil)
			require.NoError(t, err)
			assert.True(t, slices.Equal(want, a.Data), "%s:%s", file, name)
		}
	}
	checkReadable(t, []readable{{"after a user block", "a.dat:scan/H", strings.Repeat("#", 1024) + fixture("latest.h5"), ramp, ""}})
}

func TestHDF5Flaws(t *testing.T) {
	for _, file := range hdf5Files {
		content := fixture(file)
		cases := []refused{
			{"no name", "a.h5", content, "several arrays: bool (vector of 3), extensible pages"},
			{"wrong name", "a.h5:scan/G", content, "scan holds scan/H (2×3), scan/up (a link back to its own group)"},
			{"cut short", "a.h5:bool", content[:len(content)-1], "cut short"},
			{"wrong checksum", "a.h5:ramps/tree", strings.Replace(content, "\x01\x02\x02\x01\x02\x01", "\x01\x03\x02\x01\x02\x01", 1), "checksum"},
		}
		for name, want := range map[string]string{
			"text": "holds text", "records": "holds records", "external link": "a link to another file, which is not followed",
			"through": "a link to another file", "circle": "a circle of links", "dangling": "a link to nothing",
			"lzf": "filter lzf", "scaleoffset": "filter scaleoffset", "external": "external files", "virtual": "a virtual dataset",
			"huge": "above the limit of 2 GiB", "large": "above the limit of 256 times",
		} {
			cases = append(cases, refused{name, "a.h5:refused/" + name, content, want})
		}
		checkRefused(t, cases)
	}
	checkRefused(t, []refused{{"changed name", "a.h5:bool", strings.Replace(fixture("latest.h5"), "bool", "boom", 1), "checksum"}})
}

// The fuzzer seldom hits the few bytes that matter, so this changes only those
// that are not zero.
func TestDamagedHDF5GivesNoPanic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	whole := []byte(fixture("earliest.h5"))
	for range 40 {
		content := slices.Clone(whole)
		for changed := 0; changed < 8; {
			if i := rng.IntN(len(content)); content[i] != 0 {
				content[i], changed = byte(rng.Uint32()), changed+1
			}
		}
		nodes, _ := hdf5.List(bytes.NewReader(content), int64(len(content)))
		readNodes(t, nodes, 1)
	}
}

func TestHDF5HeaderThatContinuesIntoItself(t *testing.T) {
	content := []byte(fixture("earliest.h5"))
	first := le.Uint64(content[64:]) + 16 // the root group's first message
	copy(content[first:], pack[uint16](le, 0x10, 16, 0, 0)+pack(le, first, 24))
	checkRefused(t, []refused{{"circle", "a.h5", string(content), "in a circle"}})
}

func TestMATLABv73(t *testing.T) {
	content := fixture("v73.mat")
	var forms []readable
	for _, name := range []string{"d.H", "d.S", "d(1).H", "kernels{2}", "kernels{1,2}", "trials(2).y", "trials(2)"} {
		forms = append(forms, readable{name, "a.mat:" + name, content, ramp, ""})
	}
	checkReadable(t, append(forms, readable{"zeros", "a.mat:zeros", content, [][]float64{{0}, {0}}, ""}))
	checkRefused(t, []refused{
		{"no name", "a.mat", content, "d.H (2×3), d.S (2×3), kernels{1} (1×2), kernels{2} (2×3)"},
		{"text", "a.mat:title", content, "not numeric (text)"},
		{"object", "a.mat:table", content, "not numeric (object)"},
		{"empty", "a.mat:none", content, "empty (0×3)"},
		{"cell in itself", "a.mat:loop", content, "more than 32 deep"},
	})
	z, err := arrayfile.ReadComplex(filepath.Join(fixtures, "v73.mat:z"), nil)
	require.NoError(t, err)
	assert.Equal(t, []complex128{1 - 2i, 2 - 4i, 3 - 6i, 4 - 8i, 5 - 10i, 6 - 12i}, z.RawCMatrix().Data)
	stack, err := arrayfile.ReadShaped(filepath.Join(fixtures, "v73.mat:stack"), nil)
	require.NoError(t, err)
	require.Len(t, stack.Signals, 4)
	assert.Equal(t, []float64{2, 6, 10, 14, 18, 22}, stack.Signals[1].Channels[0])
}
