// Promise lists the exported declarations of mdlz's public packages, one fact a
// line. Its test holds the packages to the lists of earlier releases, in testdata.
// To add a release's list:
//
//	go run ./internal/dev/promise CHECKOUT >internal/dev/promise/testdata/VERSION.txt
//
// The like test for commands, flags and JSON is cmd/mdlz/promise_test.go.
package main

import (
	"bytes"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
)

const module = "github.com/mdlz/mdlz/"

var public = []string{"arith", "codec", "format", "model"}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: promise CHECKOUT")
	}
	facts, err := list(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(facts, "\n"))
}

// list reads the compiler's export data, which is far quicker than checking the source.
func list(checkout string) (facts []string, err error) {
	var messages bytes.Buffer
	cmd := exec.Command("go", "list", "-export", "-f", "{{.Export}}")
	cmd.Dir, cmd.Stderr = checkout, &messages
	for _, name := range public {
		cmd.Args = append(cmd.Args, module+name)
	}
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w: %s", err, &messages)
	}
	for i, file := range strings.Split(strings.TrimSpace(string(output)), "\n") {
		open := func(string) (io.ReadCloser, error) { return os.Open(file) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(module + public[i])
		if err != nil {
			return nil, err
		}
		facts = append(facts, describe(pkg)...)
	}
	return facts, nil
}
