package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"io/fs"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVersionsAreSpeltAsPythonSpellsThem(t *testing.T) {
	for version, want := range map[string]string{
		"v1.0.0":                  "1.0.0",
		"1.2":                     "1.2",
		"v2026.01":                "2026.1",
		"v1.0.0-rc.1":             "1.0.0rc1",
		"v1.0.0-Beta02":           "1.0.0b2",
		"v1.0.0-rc1-2-gabc":       "1.0.0rc1+2.gabc",
		"v1.0.0-3-g0cdb904-dirty": "1.0.0+3.g0cdb904.dirty",
		"v0.0.0-ci":               "0.0.0+ci",
		"v1.0.0+":                 "1.0.0",
		"cdb9048":                 "0+cdb9048",
		"0123456":                 "0+123456",
		"012a456":                 "0+012a456",
	} {
		assert.Equal(t, want, pythonVersion(version), version)
	}
}

func TestEveryTargetHasAWheelThatItsRecordDescribes(t *testing.T) {
	endings := map[string]string{
		"linux/amd64":   "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
		"linux/arm64":   "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
		"darwin/amd64":  "macosx_12_0_x86_64",
		"darwin/arm64":  "macosx_12_0_arm64",
		"windows/amd64": "win_amd64",
		"windows/arm64": "win_arm64",
	}
	for _, target := range supported {
		standIn := product{target, file{programName(target), []byte(target), 0o755}, file{"NOTICES", []byte("text"), 0o644}}
		wheel, err := source{"../..", "v1.2.3"}.wheel(standIn)
		require.NoError(t, err)
		assert.Equal(t, "splista-1.2.3-py3-none-"+endings[target]+".whl", wheel.name)
		archive, err := zip.NewReader(bytes.NewReader(wheel.content), int64(len(wheel.content)))
		require.NoError(t, err)
		read := func(name string) string {
			content, err := fs.ReadFile(archive, name)
			require.NoError(t, err)
			return string(content)
		}

		program := "splista-1.2.3.data/scripts/splista"
		if strings.HasPrefix(endings[target], "win") {
			program += ".exe"
		}
		assert.Equal(t, target, read(program))
		info, err := fs.Stat(archive, program)
		require.NoError(t, err)
		assert.Equal(t, fs.FileMode(0o755), info.Mode())
		assert.Contains(t, read("splista/__init__.py"), "train")
		assert.Empty(t, read("splista/py.typed"))
		assert.Contains(t, read("splista-1.2.3.dist-info/METADATA"), "\nVersion: 1.2.3\n")
		for tag := range strings.SplitSeq(endings[target], ".") {
			assert.Contains(t, read("splista-1.2.3.dist-info/WHEEL"), "\nTag: py3-none-"+tag+"\n")
		}

		rows, err := csv.NewReader(strings.NewReader(read("splista-1.2.3.dist-info/RECORD"))).ReadAll()
		require.NoError(t, err)
		require.Len(t, rows, len(archive.File))
		assert.Equal(t, []string{"splista-1.2.3.dist-info/RECORD", "", ""}, rows[len(rows)-1])
		for i, f := range archive.File[:len(rows)-1] {
			sum := sha256.Sum256([]byte(read(f.Name)))
			digest := strings.TrimRight(base64.URLEncoding.EncodeToString(sum[:]), "=")
			assert.Equal(t, []string{f.Name, "sha256=" + digest, strconv.FormatUint(f.UncompressedSize64, 10)}, rows[i])
		}
	}
}
