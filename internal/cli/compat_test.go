package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/config"
)

// forEachRelease runs check in a copy of what testdata/releases/record.sh kept of each release.
func forEachRelease(t *testing.T, check func(t *testing.T)) {
	for _, flags := range matches(t, "testdata/releases/*/flags.txt") {
		release := filepath.Dir(flags)
		t.Run(filepath.Base(release), func(t *testing.T) {
			dir := t.TempDir()
			require.NoError(t, os.CopyFS(dir, os.DirFS(release)))
			t.Chdir(dir)
			check(t)
		})
	}
}

func matches(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func recordedLines(t *testing.T, path string) []string {
	t.Helper()
	return strings.FieldsFunc(string(contentOf(t, path)), func(r rune) bool { return r == '\n' || r == '\r' })
}

// learnedSNR returns the network's figure in the JSON of a comparison.
func learnedSNR(t *testing.T, metrics []byte) float64 {
	t.Helper()
	var m struct {
		Methods []struct {
			SNR float64 `json:"snr_db"`
		}
	}
	require.NoError(t, json.Unmarshal(metrics, &m))
	require.NotEmpty(t, m.Methods)
	return m.Methods[0].SNR
}

func TestReleasedFlagsKeysAndPresetsRemain(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for _, line := range recordedLines(t, "flags.txt") {
			command, flag, _ := strings.Cut(line, " ")
			pattern := `(?m)^ {2,6}(-\w, )?` + strings.Replace(flag, "--", `--(\[no-\])?`, 1)
			if !strings.HasSuffix(flag, "=") {
				pattern += `\s`
			}
			assert.True(t, regexp.MustCompile(pattern).MatchString(succeed(t, command, "--help").stdout), "splista %s is gone", line)
		}
		for _, assignment := range recordedLines(t, "keys.txt") {
			doc, err := config.Load("auto.yaml")
			require.NoError(t, err)
			assert.NoError(t, doc.Set(assignment))
		}
		for _, preset := range recordedLines(t, "presets.txt") {
			succeed(t, "init", preset)
		}
	})
}

// addFields adds the path of every field in a JSON value, also with its type unless it is null.
func addFields(fields map[string]bool, path string, value any) {
	fields[path] = true
	switch value := value.(type) {
	case nil:
	case map[string]any:
		for name, member := range value {
			addFields(fields, path+"."+name, member)
		}
	case []any:
		for _, element := range value {
			addFields(fields, path+"[]", element)
		}
	default:
		fields[fmt.Sprintf("%s (%T)", path, value)] = true
	}
}

// fieldsOf returns the fields of a JSON file, or the columns of a CSV file with their places.
func fieldsOf(t *testing.T, name string, content []byte) map[string]bool {
	t.Helper()
	fields := map[string]bool{}
	if filepath.Ext(name) == ".csv" {
		for i, column := range strings.Split(strings.Fields(string(content))[0], ",") {
			fields[fmt.Sprintf("%s (column %d)", column, i+1)] = true
		}
		return fields
	}
	var document any
	require.NoError(t, json.Unmarshal(content, &document), name)
	addFields(fields, "", document)
	return fields
}

func TestReleasedFieldsAndColumnsRemain(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for _, line := range recordedLines(t, "outputs.txt") {
			name, args, _ := strings.Cut(line, " ")
			output := []byte(succeed(t, strings.Fields(args)...).stdout)
			if !strings.Contains(args, "--json") {
				output = contentOf(t, name)
			}
			now := fieldsOf(t, name, output)
			for field := range fieldsOf(t, name, contentOf(t, filepath.Join("outputs", filepath.Base(name)))) {
				assert.True(t, now[field], "%s of splista %s has lost %s", name, args, field)
			}
		}
	})
}

func TestReleasedRunsOpenAndGiveTheirResults(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for _, run := range matches(t, "runs/*") {
			succeed(t, "apply", run, "--y", run+"/y.csv", "--out", "x.csv")
			want, err := data.ReadMatrix(run+"/x.csv", nil)
			require.NoError(t, err)
			got, err := data.ReadMatrix("x.csv", nil)
			require.NoError(t, err)
			assert.InDeltaSlice(t, want.RawMatrix().Data, got.RawMatrix().Data, 1e-4*floats.Max(want.RawMatrix().Data), run)

			// Only the same test signals, held out of the same file, give the same figure.
			scored := succeed(t, "eval", run, "--json").stdout
			assert.InDelta(t, learnedSNR(t, contentOf(t, run+"/metrics.json")), learnedSNR(t, []byte(scored)), 0.01, run)
		}
		assert.Contains(t, succeed(t, "eval", "sweep").stderr, "already finished")
	})
}

func TestReleasedCheckpointsResume(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for _, run := range matches(t, "stopped/*") {
			got := succeed(t, "train", "--resume", "--out", run, "--json")
			assert.Contains(t, got.stderr, "Resuming", run)
			// Other kernels round otherwise, and a later trainer may do better.
			assert.Greater(t, learnedSNR(t, []byte(got.stdout)), learnedSNR(t, contentOf(t, run+"/unbroken.json"))-0.5, run)
		}
	})
}
