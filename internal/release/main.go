// Release builds the splista archive and Python wheel for every supported
// system, and a file of their checksums. Run it in a checkout:
//
//	go run ./internal/release -version v1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/splista/splista/internal/safefile"
)

var supported = []string{
	"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64",
}

// The version goes into file names and a linker flag.
var validVersion = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+_-]*$`)

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	version := flag.String("version", "", "the `version` to stamp (default: what git describe says)")
	out := flag.String("out", "dist", "the `folder` for the archives and wheels")
	targets := flag.String("targets", strings.Join(supported, ","), "the `systems` to build for")
	wheelsOnly := flag.Bool("wheels-only", false, "write no archives and no checksums")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; give a version as -version %[1]s", flag.Arg(0))
	}
	if err := release(*version, *out, strings.Split(*targets, ","), *wheelsOnly); err != nil {
		log.Fatal(err)
	}
}

func release(version, out string, targets []string, wheelsOnly bool) error {
	for _, target := range targets {
		if !slices.Contains(supported, target) {
			return fmt.Errorf("unknown target %q; choose from %s", target, strings.Join(supported, ", "))
		}
	}
	src, err := findSource(version)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		files, err := src.pack(target, wheelsOnly)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		for _, f := range files {
			if err := safefile.WriteBytes(filepath.Join(out, f.name), f.content); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(f.content), f.name)
			fmt.Println(filepath.Join(out, f.name))
		}
	}
	if wheelsOnly {
		return nil
	}
	return safefile.WriteBytes(filepath.Join(out, "SHA256SUMS"), sums.Bytes())
}
