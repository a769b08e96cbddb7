// Generate writes a benchmark workload as DIR/rules and DIR/cards.csv.
//
//	go run ./tests/internal/workload/generate -size plant -seed 1 DIR
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"dopusk/tests/internal/workload"
)

func main() {
	name := flag.String("size", "small", "small, medium or plant")
	seed := flag.Uint64("seed", 1, "the same seed gives the same files")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: generate [-size SIZE] [-seed N] DIR")
		flag.PrintDefaults()
	}
	flag.Parse()
	size, known := workload.Sizes[*name]
	if !known || flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := generate(size, *seed, flag.Arg(0)); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func generate(size workload.Size, seed uint64, dir string) error {
	e := workload.Enterprise(size, seed)
	if err := e.WriteRules(filepath.Join(dir, "rules")); err != nil {
		return err
	}
	return e.WriteCards(filepath.Join(dir, "cards.csv"))
}
