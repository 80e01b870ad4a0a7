package cli

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestServeAnswersRequestsAndTidiesUpWhenItsInputEnds(t *testing.T) {
	within := t.TempDir()
	in, requests := io.Pipe()
	answers, out := io.Pipe()
	ended := make(chan error)
	go func() { ended <- serve(t.Context(), in, out, within) }()
	decoder := json.NewDecoder(answers)
	next := func() (e event) {
		require.NoError(t, decoder.Decode(&e))
		return e
	}
	ask := func(args ...string) (last event, warnings []string) {
		require.NoError(t, json.NewEncoder(requests).Encode(args))
		for last = next(); last.Kind != "done"; last = next() {
			if last.Kind == "warning" {
				warnings = append(warnings, last.Text)
			}
		}
		return last, warnings
	}
	done := func(args ...string) string {
		last, _ := ask(args...)
		require.Zero(t, last.Code, last.Text)
		return last.Text
	}

	scratch := next().Text
	run, copied, y := filepath.Join(scratch, "run"), filepath.Join(t.TempDir(), "run"), filepath.Join(scratch, "y.csv")
	done("train", "--out", run, "--set=operator.n=8", "--set=operator.m=4", "--set=network.kind=vamp", "--set=network.layers=2", "--set=evaluation.trials=4")
	done("copy", run, copied)
	var d runDescription
	require.NoError(t, json.Unmarshal([]byte(done("describe", copied)), &d))
	assert.Equal(t, "Method", d.Table[0][0])
	assert.FileExists(t, d.Files["report.html"])
	last, _ := ask("copy", run, copied)
	assert.Equal(t, exitWrongInput, last.Code)
	assert.Contains(t, last.Text, "holds a finished run")

	require.NoError(t, os.WriteFile(y, []byte("100.5,-200.5,300.5,50.5\n"), 0o666))
	apply := []string{"apply", copied, "--y", y, "--out", filepath.Join(scratch, "x.npy")}
	_, warnings := ask(apply...)
	assert.NotEmpty(t, warnings, "of the scale")
	require.NoError(t, os.WriteFile(d.Files["model.npz"], nil, 0o666))
	assert.Contains(t, done(apply...), "1 signal of length 8", "the model is not read again")

	require.NoError(t, requests.Close())
	require.NoError(t, <-ended)
	assert.NoDirExists(t, scratch)
}
