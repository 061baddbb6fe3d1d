package main

import (
	"os"
	"slices"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/bench"
)

// toolsFor returns the tools for the kinds of input that the jobs have.
func (f *benchFlags) toolsFor(jobs []batch.Job) (tools []bench.Tool, err error) {
	has := func(input bench.Input) bool {
		return slices.ContainsFunc(jobs, func(job batch.Job) bool { return bench.InputOf(job.Input) == input })
	}
	all, err := f.tools()
	if err != nil || !has(bench.JPEG) {
		return all, err
	}
	if has(bench.Samples) {
		tools = slices.Clone(all)
	}
	for _, tool := range all {
		if tool, ok := tool.ForJPEG(); ok {
			tools = append(tools, tool)
		}
	}
	return tools, nil
}

func (f *benchFlags) tools() ([]bench.Tool, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	var tools []bench.Tool
	for _, setting := range f.settings() {
		tools = append(tools, bench.Mdlz(self, release(), setting[0], setting[1], f.threads))
	}
	for _, program := range bench.PeerNames() {
		if f.peers != nil && !slices.Contains(f.peers, program) {
			continue
		}
		peers, err := bench.Peers(program, f.cjxlEfforts, f.threads)
		if err != nil && f.peers != nil {
			return nil, err
		}
		tools = append(tools, peers...)
	}
	return tools, nil
}

// settings returns the pairs of model and effort to run.
func (f *benchFlags) settings() (pairs [][2]string) {
	models, efforts := f.models, f.efforts
	if models == nil {
		models = []string{"auto"}
	}
	if efforts == nil {
		efforts = effortNames[:len(effortNames)-1] // ultra is slow
	}
	for _, model := range models {
		for _, effort := range efforts {
			pairs = append(pairs, [2]string{model, effort})
		}
	}
	if f.models == nil && f.efforts == nil {
		for _, model := range []string{"filter", "graphic", "patch", "paper"} {
			pairs = append(pairs, [2]string{model, "default"})
		}
	}
	return pairs
}
