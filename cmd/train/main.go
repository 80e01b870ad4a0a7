// Train is the same as "splista train".
package main

import (
	"os"

	"github.com/splista/splista/internal/cli"
)

func main() {
	os.Exit(cli.Main(append([]string{"train"}, os.Args[1:]...)))
}
