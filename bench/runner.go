package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/splista/splista/internal/parallel"
)

//go:embed peers.py
var peersScript string

//go:embed torch_filters.py
var picturesScript string

const peerPackages = "python3-numpy python3-torch python3-sklearn python3-threadpoolctl libopenblas0-pthread"

// A measurement is one job on one problem: one of splista's, or else a peer's.
type measurement struct {
	Job  string
	Size size
	Env  string // NAME=value for its process, or ""
}

func (m measurement) peer() bool { return jobNamed(m.Job) == nil && m.Job != commandJob }

// A runner gives each measurement a process of its own, so that none inherits
// another's memory, caches or spinning threads.
type runner struct {
	python string
	dir    string   // for the problem file
	blas   []string // the environment that sets up OpenBLAS
}

func (r *runner) measure(ctx context.Context, m measurement) (reading, error) {
	cmd, err := r.command(ctx, m)
	if err != nil {
		return reading{}, err
	}
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		said := strings.TrimSpace(stderr.String())
		if said != "" {
			err = fmt.Errorf("%s (%w)", said[strings.LastIndexByte(said, '\n')+1:], err)
		}
		if m.peer() {
			err = fmt.Errorf("%w\nThe peers need the Debian packages %s, or another --python", err, peerPackages)
		}
		return reading{}, fmt.Errorf("%s: %w", m.Job, err)
	}
	var result reading
	err = json.Unmarshal(out, &result)
	return result, err
}

func (r *runner) command(ctx context.Context, m measurement) (*exec.Cmd, error) {
	if m.peer() {
		return r.peerCommand(ctx, m)
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	request, err := json.Marshal(m)
	cmd := exec.CommandContext(ctx, self, "--job", string(request))
	cmd.Env = append(os.Environ(), strings.Fields(m.Env)...)
	return cmd, err
}

func (r *runner) peerCommand(ctx context.Context, m measurement) (*exec.Cmd, error) {
	p, err := newProblem(m.Size)
	if err != nil {
		return nil, err
	}
	file := filepath.Join(r.dir, "problem.npz")
	cmd := exec.CommandContext(ctx, r.python, "-", m.Job, file)
	cmd.Stdin = strings.NewReader(peersScript)
	// Inherited settings could hold OpenBLAS to a slow kernel or to one thread.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cores := strconv.Itoa(parallel.Workers())
	cmd.Env = slices.Concat(cmd.Env, r.blas, []string{"OPENBLAS_NUM_THREADS=" + cores, "OMP_NUM_THREADS=" + cores})
	if m.Size.Rows > 0 {
		cmd.Stdin = strings.NewReader(picturesScript)
		return cmd, p.savePictures(ctx, file)
	}
	return cmd, p.save(file)
}

// chooseBLAS returns what NumPy runs on. An OpenBLAS older than the processor
// falls back to a slow kernel, so it is then told which one to use.
func (r *runner) chooseBLAS(ctx context.Context) (reading, error) {
	about := measurement{Job: "about", Size: smallest}
	found, err := r.measure(ctx, about)
	if err != nil {
		return found, err
	}
	var suited []string
	switch {
	case cpu.X86.HasAVX512VL && cpu.X86.HasAVX512BW:
		suited = []string{"SkylakeX", "Cooperlake", "SapphireRapids"}
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		suited = []string{"Haswell", "Zen"}
	}
	if suited == nil || slices.Contains(suited, found.Kernel) {
		return found, nil
	}
	r.blas = []string{"OPENBLAS_CORETYPE=" + suited[0]}
	return r.measure(ctx, about)
}

// readings holds what each measurement gave, by round.
type readings map[measurement][]reading

// inTurn takes every measurement once a round, so that a change in the machine's
// load falls on both sides of a ratio.
func (r *runner) inTurn(ctx context.Context, plan []measurement, rounds int) (readings, error) {
	all := readings{}
	for round := range rounds {
		fmt.Fprintf(os.Stderr, "Round %d of %d\n", round+1, rounds)
		for _, m := range plan {
			if len(all[m]) > round {
				continue
			}
			result, err := r.measure(ctx, m)
			if err != nil {
				return nil, err
			}
			all[m] = append(all[m], result)
		}
	}
	return all, nil
}

// A series is one figure, by round.
type series []float64

func (all readings) series(m measurement, figure func(reading) float64) series {
	var s series
	for _, r := range all[m] {
		s = append(s, figure(r))
	}
	return s
}

func (s series) over(other series) series {
	ratios := slices.Clone(s)
	for i := range ratios {
		ratios[i] /= other[i]
	}
	return ratios
}

func (s series) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}
