package main

import (
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/config"
)

func TestEveryRowIsAConfigAndIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/quality.md")
	require.NoError(t, err)
	for _, r := range table {
		doc := &config.Document{}
		require.NoError(t, doc.Set(r.config...), r.name)
		_, err := doc.Config()
		assert.NoError(t, err, r.name)
		assert.Contains(t, string(page), "`"+r.name+"`")
	}
}

func TestMistakesAreNamed(t *testing.T) {
	assert.ErrorContains(t, run(t.Context(), options{rows: "ekg"}, io.Discard), "the rows are ecg, ")
	assert.ErrorContains(t, run(t.Context(), options{rows: "ecg"}, io.Discard), "as -data")
}
