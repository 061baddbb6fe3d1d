package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"time"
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
	owners := map[string]string{}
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
		resumed := t.SkipExisting && (!taken || owner == anInput) && exists(job.Output)
		switch {
		case resumed:
			job.Skip = SkipExists
		case taken:
			job.Err = fmt.Errorf("output %s: %s", job.Output, owner)
		}
	}
}

// SkipExists is the Job.Skip of an input whose output is there already.
const SkipExists = "the output exists"

func exists(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular()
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

// Mirror makes the plan's folders, empty ones too, under root. The function it
// returns gives them their times, once their files are written.
func (p *Plan) Mirror(root string) (finish func(), err error) {
	// A folder that cannot be made fails its own files, and no others.
	for _, f := range p.folders {
		path := join(root, f.mirrored)
		if _, err := os.Lstat(path); err != nil && os.MkdirAll(path, 0o777) == nil {
			_ = os.Chmod(path, f.info.Mode().Perm()|0o700)
		}
	}
	if err := os.MkdirAll(root, 0o777); err != nil {
		return nil, err
	}
	for _, job := range p.Jobs {
		if parent, _ := filepath.Split(job.Output); job.Err == nil && job.Skip == "" {
			_ = os.MkdirAll(parent, 0o777)
		}
	}
	return func() {
		for _, f := range p.folders {
			if path := join(root, f.mirrored); f.mirrored != "." && isFolder(path) {
				_ = os.Chtimes(path, time.Time{}, f.info.ModTime())
			}
		}
	}, nil
}

func isFolder(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}
