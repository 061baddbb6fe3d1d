package batch

import (
	"os"
	"slices"
)

// Unmatched walks the tree of originals that the plan's folders mirror, and
// returns a job for each file there that no job of the plan stands for. The
// function original maps an archive's name to its original's, and any other to itself.
func (p *Plan) Unmatched(originals string, original func(name string) string) []Job {
	l := &lister{Selection: Selection{Recursive: true}, seen: map[string]bool{}}
	for _, f := range p.folders {
		path := originals
		if f.mirrored != "." {
			path = join(originals, f.mirrored)
		}
		if !f.top {
			continue
		}
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() {
			continue // each of its archives will say that the original is missing
		}
		inPlace := os.SameFile(info, f.info)
		l.avoid, l.Wanted = f.info, func(name string) bool { return !inPlace || original(name) == name }
		l.addFolder(path, f.mirrored, info)
	}
	archived := map[string]bool{}
	for _, job := range p.Jobs {
		if job.Skip == "" && job.Err == nil {
			archived[original(job.Mirrored)] = true
		}
	}
	return slices.DeleteFunc(l.plan.Jobs, func(job Job) bool { return archived[job.Mirrored] })
}
