// Eval is the same as "splista eval".
package main

import (
	"os"

	"github.com/splista/splista/internal/cli"
)

func main() {
	os.Exit(cli.Main(append([]string{"eval"}, os.Args[1:]...)))
}
