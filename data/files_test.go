package data_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
)

func ExampleReadMatrix() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	path := filepath.Join(dir, "operator.mat:H")
	if err := data.WriteMatrix(path, mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6})); err != nil {
		log.Panic(err)
	}
	h, err := data.ReadMatrix(path, nil)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(mat.Formatted(h))
	// Output:
	// ⎡1  2  3⎤
	// ⎣4  5  6⎦
}
