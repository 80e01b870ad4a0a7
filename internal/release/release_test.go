package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var sample = []file{{"top/LICENSE", []byte("text"), 0o644}, {"top/splista", []byte{0, 1, 2}, 0o755}}

func TestTarKeepsNamesContentAndModes(t *testing.T) {
	var packed bytes.Buffer
	require.NoError(t, writeTar(&packed, sample))
	unzipped, err := gzip.NewReader(&packed)
	require.NoError(t, err)
	archive := tar.NewReader(unzipped)
	for _, want := range sample {
		header, err := archive.Next()
		require.NoError(t, err)
		content, err := io.ReadAll(archive)
		require.NoError(t, err)
		assert.Equal(t, want, file{header.Name, content, header.FileInfo().Mode()})
	}
	_, err = archive.Next()
	assert.ErrorIs(t, err, io.EOF)
}

func TestZipKeepsNamesContentAndModes(t *testing.T) {
	var packed bytes.Buffer
	require.NoError(t, writeZip(&packed, sample))
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	require.NoError(t, err)
	var got []file
	for _, f := range archive.File {
		content, err := fs.ReadFile(archive, f.Name)
		require.NoError(t, err)
		got = append(got, file{f.Name, content, f.Mode()})
	}
	assert.Equal(t, sample, got)
}

func TestWrongArgumentsAreRefusedBeforeAnyBuild(t *testing.T) {
	out := filepath.Join(t.TempDir(), "dist")
	assert.ErrorContains(t, release("v1", out, []string{"plan9/386"}, false), `unknown target "plan9/386"`)
	assert.ErrorContains(t, release("../v1 x", out, supported, false), `version "../v1 x"`)
	assert.NoDirExists(t, out)
}
