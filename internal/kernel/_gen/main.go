// Command _gen writes the assembly of package kernel: amd64 through avo, and
// arm64, which avo does not know, as text. Run it with go generate.
package main

import (
	"flag"
	"log"
	"os"

	. "github.com/mmcloughlin/avo/build"
)

const constraint = "!purego"

var arm64File = flag.String("arm64", "", "file for the arm64 assembly")

var onlyFFT = flag.Bool("fft", false, "write the FFT's kernels, which have files of their own, instead of the others")

func main() {
	flag.Parse()
	ConstraintExpr(constraint)
	if *onlyFFT {
		fourier()
		Generate()
		return
	}
	for _, p := range precisions {
		matrixTiles(p)
		elementwise(p)
		correlate(p)
	}
	spline()
	bank()
	permuted()
	Generate()
	if err := os.WriteFile(*arm64File, neonTiles(), 0o644); err != nil {
		log.Fatal(err)
	}
}
