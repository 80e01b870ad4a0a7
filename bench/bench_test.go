package main

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/unroll"
)

func TestARowTakesTheMedianOfEachRoundsRatio(t *testing.T) {
	r := row{work: "work", ours: gradient, against: "peer", rival: sklearn, outcome: bothCosts}
	rounds := func(cost float64, rates ...float64) (list []reading) {
		for _, rate := range rates {
			list = append(list, reading{Signals: rate, Seconds: 1, Cost: cost})
		}
		return list
	}
	all := readings{gradient: rounds(1, 100, 50, 90), sklearn: rounds(2, 20, 5, 30)}
	assert.Equal(t, []string{"work", "90 signals/s", "peer 20", "5.00× (3.00–10.00)", "cost 1.00000000 against 2.00000000"}, r.cells(all))
}

func TestDifferentResultsAreNamed(t *testing.T) {
	assert.Contains(t, sameResult(reading{SNR: 20}, reading{SNR: 20.02}), "results differ")
	assert.Contains(t, sameResult(reading{Gradient: 1}, reading{Gradient: 1.02}), "results differ")
}

func TestRowsCanBeSelected(t *testing.T) {
	speed, grown := (&options{Rows: []string{"lasso", "growth"}}).selected()
	require.Len(t, speed, 1)
	assert.Equal(t, "lasso", speed[0].measurements()[0].Job)
	assert.Len(t, grown, len(growths))

	_, grown = (&options{}).selected()
	assert.Empty(t, grown)
}

func TestFewerSignalsAreTheFirstOfMore(t *testing.T) {
	few, err := newProblem(size{N: 20, Signals: 2})
	require.NoError(t, err)
	more, err := newProblem(size{N: 20, Signals: 5})
	require.NoError(t, err)
	assert.Equal(t, few.examples.Y.RawRowView(1), more.examples.Y.RawRowView(1))
}

func TestNumPyDoesTheSameWork(t *testing.T) {
	r := &runner{python: "/usr/bin/python3", dir: t.TempDir()}
	if exec.Command(r.python, "-c", "import numpy").Run() != nil {
		t.Skip("needs NumPy")
	}
	s := size{N: 64, Layers: 10, Signals: 4}
	for _, job := range []string{"gradient", "inference"} {
		ours, err := runJob(t.Context(), job, s)
		require.NoError(t, err)
		peer, err := r.measure(t.Context(), measurement{Job: "numpy_" + job, Size: s})
		require.NoError(t, err)
		assert.Equal(t, agreed, sameResult(ours, peer))
		assert.Positive(t, peer.SNR)
	}
}

func TestAMissingPythonSaysWhatToInstall(t *testing.T) {
	_, err := (&runner{python: "no-such-python", dir: t.TempDir()}).measure(t.Context(), sgemm)
	require.ErrorContains(t, err, "python3-numpy")
}

// This network is plain ISTA, put together by hand with no noise level.
func TestAHandMadeNetworkIsNotRescued(t *testing.T) {
	p, err := newProblem(size{N: 256, Layers: 100, Signals: 8})
	require.NoError(t, err)
	network, err := p.ista()
	require.NoError(t, err)
	model, err := unroll.New(network)
	require.NoError(t, err)
	recovered, err := model.Recover(t.Context(), p.examples.Y, unroll.Handling{})
	require.NoError(t, err)
	assert.Empty(t, recovered.Rescued)
}
