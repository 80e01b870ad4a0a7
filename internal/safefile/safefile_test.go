package safefile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
)

func content(t *testing.T, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(b)
}

func count(t *testing.T, dir string) int {
	t.Helper()
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	return len(entries)
}

func TestTargetChangesOnlyOnSuccess(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	require.NoError(t, safefile.WriteBytes(path, []byte("old")))

	failure := errors.New("disk full")
	err := safefile.Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		require.NoError(t, err)
		assert.Equal(t, "old", content(t, path), "while writing")
		return failure
	})
	require.ErrorIs(t, err, failure)
	assert.Equal(t, "old", content(t, path))
	assert.Equal(t, 1, count(t, dir))

	require.NoError(t, safefile.WriteBytes(path, []byte("new")))
	assert.Equal(t, "new", content(t, path))
	assert.Equal(t, 1, count(t, dir))
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(target, []byte("old"), 0o600))
	require.NoError(t, os.Symlink(target, link))

	require.NoError(t, safefile.WriteBytes(link, []byte("new")))
	assert.Equal(t, "new", content(t, target))
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode().Perm())
	assert.ErrorContains(t, safefile.CheckOutput(link, target), "would overwrite the input")
}

func TestCheckOutput(t *testing.T) {
	dir := t.TempDir()
	input, locked := filepath.Join(dir, "in"), filepath.Join(dir, "locked")
	require.NoError(t, os.WriteFile(input, nil, 0o600))
	require.NoError(t, os.WriteFile(locked, nil, 0o400))
	for out, want := range map[string]string{
		dir + "/./in":                   "would overwrite the input",
		dir:                             "is a folder",
		locked:                          "read-only",
		filepath.Join(dir, "no", "out"): "does not exist",
		filepath.Join(input, "out"):     "cannot write",
		"":                              "name is empty",
	} {
		err := safefile.CheckOutput(out, "absent", input)
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err), out)
	}
	require.NoError(t, safefile.CheckOutput(filepath.Join(dir, "out"), input))
	assert.Equal(t, 2, count(t, dir))
}

func TestDanglingLinkIsWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("deep/er", 0o777))
	for link, target := range map[string]string{"near": "deep/er", "deep/er/out": "../next", "deep/next": "result", "lost": "absent/result"} {
		if os.Symlink(filepath.FromSlash(target), link) != nil {
			t.Skip("no symbolic links here")
		}
	}
	require.NoError(t, safefile.WriteBytes("near/out", []byte("new")))
	for _, name := range []string{"deep/result", "near/out"} {
		content, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, "new", string(content))
	}
	assert.ErrorContains(t, safefile.CheckOutput("lost"), "the folder absent does not exist")
}
