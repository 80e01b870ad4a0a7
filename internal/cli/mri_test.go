package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/mri"
)

func TestMRIRecoversASmallPhantom(t *testing.T) {
	got := splista(t, "mri", "--lines", "20", "--size", "32", "--out", filepath.Join(t.TempDir(), "x.png"))
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Regexp(t, `SNR +1\d\d\.\d dB`, got.stdout)
}

func TestMRIReadsShiftedKSpace(t *testing.T) {
	const n = 33
	truth := mri.Phantom(n)
	scan := mri.Simulate(truth, mri.RadialMask(n, 20, true))
	var kspace, mask strings.Builder
	for i := range n * n {
		from, end := (i/n+n-n/2)%n*n+(i%n+n-n/2)%n, " "
		if i%n == n-1 {
			end = "\n"
		}
		fmt.Fprint(&kspace, scan.KSpace[from], end)
		fmt.Fprint(&mask, scan.Mask[from], end)
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("k.txt", []byte(kspace.String()), 0o666))
	require.NoError(t, os.WriteFile("m.txt", []byte(mask.String()), 0o666))
	args := []string{"mri", "--kspace", "k.txt", "--mask", "m.txt", "--out", "x.npy"}

	assert.Contains(t, splista(t, append(args, "--steps", "30")...).stderr, "add --shifted")
	got := splista(t, append(args, "--shifted")...)
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.NotContains(t, got.stderr, "warning")
	image, err := arrayfile.Read("x.npy", nil)
	require.NoError(t, err)
	assert.InDeltaSlice(t, truth.RawMatrix().Data, image.Data, 1e-6)
}

func TestMRIAdvisesAfterAFailure(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, penalty := range []string{"l1", "smooth-hard"} {
		args := strings.Fields("mri --lines 2 --size 32 --steps 300 --out x.npy --penalty " + penalty)
		assert.Contains(t, splista(t, args...).stderr, "Try --off-centre")
		assert.Contains(t, splista(t, append(args, "--off-centre")...).stderr, "Try more --lines")
	}
}

func TestMRIDoubtsFilesThatDoNotBelong(t *testing.T) {
	t.Chdir(t.TempDir())
	for want, files := range map[string][2]string{
		"no imaginary part":   {"9 2 0 5\n1 1 3 0\n", "1 1 1 1\n1 1 1 1\n"},
		"only one of the two": {"9 2+1j 0 0\n1 1-1j 0 0\n", "0 0 1 1\n0 0 1 1\n"},
	} {
		require.NoError(t, os.WriteFile("k.txt", []byte(files[0]), 0o666))
		require.NoError(t, os.WriteFile("m.txt", []byte(files[1]), 0o666))
		assert.Contains(t, splista(t, strings.Fields("mri --kspace k.txt --mask m.txt --steps 30 --out x.npy")...).stderr, want)
	}
}

func TestMRIRefusesBadInput(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"k.csv": "4.0,1.0\n2.0,3.0\n", "wide.csv": "1.0,1.0,1.0\n", "zero.csv": "0.0,0.0\n0.0,0.0\n"} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o666))
	}
	for want, args := range map[string]string{
		"either --lines":    "--out x.npy",
		"go together":       "--kspace k.csv --out x.npy",
		"--lines is 0":      "--lines 0 --out x.npy",
		"--size is 100000":  "--lines 9 --size 100000 --out x.npy",
		"--sigma is -1":     "--lines 9 --sigma -1 --out x.npy",
		"give one of them":  "--lines 9 --sigma 1 --snr 30 --out x.npy",
		"unknown penalty":   "--lines 9 --penalty tv2 --out x.npy",
		"picture in .png":   "--lines 9 --out x.jpg",
		"the mask is 1×3":   "--kspace k.csv --mask wide.csv --out x.npy",
		"only 0 and 1":      "--kspace k.csv --mask k.csv --out x.npy",
		"the mask is all 0": "--kspace k.csv --mask zero.csv --out x.npy",
		"k.csv":             "--kspace k.csv --mask zero.csv --out k.csv",
	} {
		got := splista(t, strings.Fields("mri "+args)...)
		assert.Equal(t, exitWrongInput, got.code, args)
		assert.Contains(t, got.stderr, want)
	}
}
