package arrayfile_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
)

func TestAgreesWithPILAndSciPy(t *testing.T) {
	python, dir := findPython(t), t.TempDir()
	script := func(step string) {
		output, err := exec.CommandContext(t.Context(), python, "testdata/media.py", step, dir).CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	script("write")
	references := must(filepath.Glob(filepath.Join(dir, "*.npy")))
	require.NotEmpty(t, references)
	require.NoError(t, os.Mkdir(filepath.Join(dir, "out"), 0o700))
	for _, reference := range references {
		path := strings.TrimSuffix(reference, ".npy")
		stack, err := arrayfile.ReadShaped(path, nil)
		require.NoError(t, err)
		s, tolerance := stack.Signals[0], 0.0
		if filepath.Ext(path) == ".jpg" { // decoders round differently
			tolerance = 0.02
		}
		got := slices.Concat(s.Channels...)
		for _, a := range s.Alpha {
			got = append(got, float64(a)/math.MaxUint16)
		}
		shape, want := readFloats(t, reference)
		require.Equal(t, shape, []int{len(got) / s.Rows / s.Cols, s.Rows, s.Cols}, path)
		worst := 0.0
		for i := range want {
			worst = max(worst, math.Abs(want[i]-got[i]))
		}
		assert.LessOrEqual(t, worst, tolerance, path)

		formats := []string{".png", ".tif"}
		if s.Medium == arrayfile.Sound {
			formats = []string{".wav"}
		}
		if name := filepath.Base(path); name == "RGB.png" || name == "i3.wav" {
			formats = append(formats, ".mat")
		}
		for _, ext := range formats {
			require.NoError(t, arrayfile.WriteShaped(filepath.Join(dir, "out", filepath.Base(path)+ext), stack))
		}
	}
	script("check")
}

func counting() []float64 {
	values := make([]float64, 24)
	for i := range values {
		values[i] = float64(i)
	}
	return values
}

func TestStacksRunAlongTheAxisOfTheirFormat(t *testing.T) {
	m, numbers := matlab{le}, pack(le, counting()...)
	for _, c := range []struct {
		spec, content     string
		count, rows, cols int
		second            []float64
	}{
		{"a.npy", npyFile("<f8", "3, 2, 4", numbers), 3, 2, 4, []float64{8, 9, 10, 11, 12, 13, 14, 15}},
		{"a.npy", npyFile("<f8", "3, 1, 2, 4", numbers), 3, 2, 4, []float64{8, 9, 10, 11, 12, 13, 14, 15}},
		{"a.npy", fortran(npyFile("<f8", "3, 2, 4", numbers)), 3, 2, 4, []float64{1, 7, 13, 19, 4, 10, 16, 22}},
		{"a.mat", m.file(m.variable("D", mxDouble, []int32{2, 4, 3}, m.doubles(counting()...))), 3, 2, 4, []float64{8, 10, 12, 14, 9, 11, 13, 15}},
	} {
		spec := save(t, c.spec, c.content)
		assert.True(t, arrayfile.Shaped(spec))
		stack := must(arrayfile.ReadShaped(spec, nil))
		for _, ext := range []string{"", ".npy", ".npz", ".mat"} {
			again := stack
			if ext != "" {
				require.NoError(t, arrayfile.WriteShaped(spec+ext, stack))
				again = must(arrayfile.ReadShaped(spec+ext, nil))
			}
			require.Len(t, again.Signals, c.count)
			s := again.Signals[1]
			assert.Equal(t, []int{c.rows, c.cols}, []int{s.Rows, s.Cols})
			assert.Equal(t, [][]float64{c.second}, s.Channels)
		}
		assert.ErrorContains(t, arrayfile.WriteShaped(spec+".csv", stack), "text holds one matrix")
		assert.ErrorContains(t, arrayfile.WriteShaped(spec+".png", stack), "there are 3")
	}
}

func TestArraysKeepTheirShape(t *testing.T) {
	for shape, want := range map[string][3]int{"24,": {1, 24, 1}, "24, 1": {1, 24, 1}, "1, 4, 6": {4, 6, 1}, "2, 4, 3": {2, 4, 3}} {
		spec := save(t, "a.npy", npyFile("<f8", shape, pack(le, counting()...)))
		stack := must(arrayfile.ReadShaped(spec, nil))
		s := stack.Signals[0]
		assert.Equal(t, want, [3]int{s.Rows, s.Cols, len(s.Channels)})
		require.NoError(t, arrayfile.WriteShaped(spec+".npy", stack))
		written := string(must(os.ReadFile(spec + ".npy")))
		assert.Contains(t, written, "("+shape+")")
		assert.True(t, strings.HasSuffix(written, pack(le, counting()...)))
	}
}

func TestGapsAreReadOnlyWhenAllowed(t *testing.T) {
	for spec, content := range map[string]string{"a.npy": npyFile("<f8", "3,", pack(le, 1, math.NaN(), 2.5)), "a.csv": "1.5\nNaN\n2.5\n"} {
		spec = save(t, spec, content)
		_, err := arrayfile.ReadShaped(spec, nil)
		assert.True(t, fault.IsInput(err))
		assert.True(t, math.IsNaN(must(arrayfile.Allow{Gaps: true}.ReadShaped(spec, nil)).Signals[0].Channels[0][1]))
	}
}

func greyPicture(t *testing.T, path string, rows, cols int, values ...float64) {
	t.Helper()
	require.NoError(t, arrayfile.WriteShaped(path, arrayfile.Stack{Signals: []arrayfile.Signal{{Rows: rows, Cols: cols, Channels: [][]float64{values}}}}))
}

func TestAPictureIsAnArrayWhateverItsName(t *testing.T) {
	dir := t.TempDir()
	greyPicture(t, filepath.Join(dir, "mask.png"), 2, 2, 0, 1, 7, -1)
	require.NoError(t, os.Rename(filepath.Join(dir, "mask.png"), filepath.Join(dir, "mask.csv")))
	a := must(arrayfile.Read(filepath.Join(dir, "mask.csv"), nil))
	assert.Equal(t, []float64{0, 1, 1, 0}, a.Data)
	assert.True(t, a.Picture)
}

func TestFoldersSkipStraysButNotDamage(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("a[1]/inner", 0o700))
	greyPicture(t, "a[1]/b.tif", 1, 2, 0, 1)
	greyPicture(t, "a[1]/a.png", 3, 1, 0, 1, 0)
	for name, content := range map[string]string{"README.txt": "Taken in 2020", ".DS_Store": "x", "psf.npy": npyFile("<f8", "6,", cleanRows), "empty": ""} {
		require.NoError(t, os.WriteFile("a[1]/"+name, []byte(content), 0o600))
	}
	var notes []string
	signals, err := arrayfile.ReadAll(t.Context(), "a[1]", func(s string) { notes = append(notes, s) })
	require.NoError(t, err)
	require.Len(t, signals, 2)
	assert.Equal(t, []int{3, 1}, []int{signals[0].Rows, signals[1].Rows})
	assert.Equal(t, []string{"a[1]: skipped README.txt, empty, inner, psf.npy"}, notes)
	assert.Equal(t, []string{filepath.Join("a[1]", "psf.npy")}, must(arrayfile.List("*/[pR]*", nil)))

	require.NoError(t, os.WriteFile("a[1]/c.png", []byte("<html>"), 0o600))
	for spec, want := range map[string]string{"a[1]": "c.png: not a PNG", "*/*.txt": "only README.txt", "*.gif": "no files", "b[": "not a pattern"} {
		_, err = arrayfile.ReadAll(t.Context(), spec, nil)
		assert.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err))
	}
}
