package kernel

import (
	"os"
	"strings"

	"github.com/splista/splista/internal/fault"
)

//go:generate go -C _gen run . -pkg kernel -out ../asm_amd64.s -stubs ../asm_amd64.go -arm64 ../asm_arm64.s

// pathVariable names the environment variable that forces a path.
const pathVariable = "SPLISTA_KERNEL"

// A path is the set of kernels for one instruction set.
type path struct {
	name               string
	tiles32, tiles64   []tile        // matrix kernels; nil means the portable one
	strips32, strips64 *stripKernels // the FFT's; nil means the portable ones
	// mix32 and outer32 are a filter bank's products, by size from 1. Without
	// them it uses the matrix kernels.
	mix32    []mixFunc
	outer32  []outerFunc
	permutes bool // whether small splines are looked up in AVX-512 registers
	avx2     bool // whether the other kernels may use AVX2 and FMA
}

// paths lists what this processor can run, fastest first.
var paths = append(vectorPaths(), path{name: "portable"})

var active, errPath = choosePath(os.Getenv(pathVariable))

// Path names the kernels in use: avx512, avx2, neon or portable. It is the
// fastest that the processor supports unless SPLISTA_KERNEL names another.
func Path() string { return active.name }

// PathError reports a value of SPLISTA_KERNEL that is unknown or that this
// processor cannot run. The fastest path is then in use.
func PathError() error { return errPath }

func choosePath(name string) (path, error) {
	var names []string
	for _, p := range paths {
		if name == "" || strings.EqualFold(name, p.name) {
			return p, nil
		}
		names = append(names, p.name)
	}
	return paths[0], fault.Inputf("%s=%q is not available on this machine; unset it or use one of: %s",
		pathVariable, name, strings.Join(names, ", "))
}
