// Splista recovers signals and images from linear measurements by learning the
// shrinkage function of an unrolled algorithm. See "splista --help".
package main

import (
	"os"

	"github.com/splista/splista/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
