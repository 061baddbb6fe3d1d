package batch

import (
	"fmt"
	"os"
	"strings"

	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// A Target says where outputs go. With neither File nor Folder, each goes
// beside its input.
type Target struct {
	File   string
	Folder string
	// Rename turns an input's name into its output's.
	Rename       func(name string) (string, error)
	SkipExisting bool
}

// Route gives each job its output, and fails the jobs that would overwrite
// another's input or output.
func (p *Plan) Route(t Target) {
	const anInput = "is also an input"
	owners, folded := map[string]string{}, map[string]*Job{}
	for _, job := range p.Jobs {
		owners[absolute(job.Input)] = anInput
	}
	for i := range p.Jobs {
		job := &p.Jobs[i]
		if job.Err != nil || job.Skip != "" {
			continue
		}
		if job.Output, job.Err = t.output(*job); job.Err != nil || job.Output == Stdin || job.Output == os.DevNull {
			continue
		}
		key := absolute(job.Output)
		owner, taken := owners[key]
		if !taken {
			owners[key] = "is also the output for " + job.Input
		}
		// A list made after an interrupted run holds that run's outputs too.
		job.OutputIsInput = owner == anInput
		job.Resumed = t.SkipExisting && (!taken || job.OutputIsInput) && outfile.IsFile(job.Output)
		if taken && !job.Resumed {
			job.Err = fmt.Errorf("output %s: %s", job.Output, owner)
		} else if twin := folded[strings.ToLower(key)]; twin != nil {
			job.Twin, twin.Twin = true, true
		} else {
			folded[strings.ToLower(key)] = job
		}
	}
}

func (t Target) output(job Job) (string, error) {
	switch {
	case t.File != "":
		return t.File, nil
	case job.Input == Stdin:
		return Stdin, nil
	case t.Folder != "":
		name, err := t.Rename(job.Mirrored)
		return join(t.Folder, name), err
	}
	name, err := t.Rename(job.Input)
	if name == Stdin {
		name = join(".", name)
	}
	return name, err
}
