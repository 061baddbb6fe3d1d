// Package batch finds the files that a command is to work on, names their
// outputs, and runs them on a fixed number of threads.
package batch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf8"
)

// Stdin is the name that stands for standard input.
const Stdin = "-"

// A Job is one input. If Err or Skip is set, there is nothing to do but say so.
type Job struct {
	Input  string
	Output string
	// Mirrored is the input's place in a mirror of the tree.
	Mirrored string
	Size     int64
	// Resumed says that the output exists, and is to be skipped if it is right.
	Resumed bool
	// OutputIsInput says that another job reads the output, so it must stay.
	OutputIsInput bool
	// Twin says that another job's output differs from this one only in case.
	Twin bool
	Skip string
	Err  error
}

// A Selection says which files to take.
type Selection struct {
	// Paths were typed by the user. Only these may be links, pipes or Stdin.
	Paths []string
	// Listed paths came from a list, and keep their folders in a mirror.
	Listed    []string
	Recursive bool
	// Wanted chooses among the files found in folders; nil takes all.
	Wanted func(path string) bool
	// Avoid is a folder not to descend into, because outputs go there.
	Avoid string
}

// A Plan holds jobs in a fixed order: as given, and by name within folders.
type Plan struct {
	Jobs []Job
	// Serial runs one job at a time, for jobs that share an output.
	Serial bool

	folders []folder
}

type folder struct {
	mirrored string
	info     fs.FileInfo
	top      bool // it was named, and not found in another
}

type lister struct {
	Selection
	plan  Plan
	avoid fs.FileInfo
	depth int
	seen  map[string]bool
}

// List finds the inputs. One that is given twice is taken once.
func List(s Selection) *Plan {
	l := &lister{Selection: s, seen: map[string]bool{}}
	l.avoid, _ = os.Stat(s.Avoid)
	for _, path := range s.Paths {
		l.addTyped(path)
	}
	for _, path := range s.Listed {
		if path == Stdin {
			path = "." + string(filepath.Separator) + path
		}
		if !utf8.ValidString(path) && !present(path) {
			l.add(Job{Input: path, Err: errors.New("no such file; the name is not UTF-8, so save the list as UTF-8")})
			continue
		}
		l.addFound(path, confine(path))
	}
	return &l.plan
}

func (l *lister) addTyped(path string) {
	if path == Stdin {
		l.add(Job{Input: Stdin})
		return
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		l.add(Job{Input: path, Err: err})
	case !info.IsDir():
		l.add(Job{Input: path, Size: info.Size(), Mirrored: filepath.Base(path)})
	case len(l.Paths) == 1 && len(l.Listed) == 0:
		l.addFolder(path, ".", info)
	default:
		l.addFolder(path, confine(filepath.Base(absolute(path))), info)
	}
}

func (l *lister) addFound(path, mirrored string) {
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		l.add(Job{Input: path, Err: err})
	case info.IsDir():
		if l.avoid == nil || !os.SameFile(info, l.avoid) {
			l.addFolder(path, mirrored, info)
		}
	case info.Mode()&fs.ModeSymlink != 0:
		l.add(Job{Input: path, Skip: "a symbolic link"})
	case !info.Mode().IsRegular():
		l.add(Job{Input: path, Skip: "not a regular file"})
	default:
		l.add(Job{Input: path, Size: info.Size(), Mirrored: mirrored})
	}
}

func (l *lister) addFolder(path, mirrored string, info fs.FileInfo) {
	if !l.Recursive {
		l.add(Job{Input: path, Err: errors.New("is a folder; use -r to take the files in it")})
		return
	}
	l.plan.folders = append(l.plan.folders, folder{mirrored, info, l.depth == 0})
	l.depth++
	defer func() { l.depth-- }()
	entries, err := os.ReadDir(path)
	if err != nil {
		l.add(Job{Input: path, Err: err})
	}
	for _, entry := range entries {
		child := join(path, entry.Name())
		if entry.IsDir() || l.Wanted == nil || l.Wanted(child) {
			l.addFound(child, filepath.Join(mirrored, entry.Name()))
		}
	}
}

func (l *lister) add(job Job) {
	if key := filepath.Clean(job.Input); !l.seen[key] {
		l.seen[key] = true
		l.plan.Jobs = append(l.plan.Jobs, job)
	}
}

// join does not clean the path, since "link/.." need not be ".", and "./-" is not "-".
func join(folder, name string) string {
	if os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}

// confine drops the root or leading ".." of a path, so that it stays inside a mirror.
func confine(path string) string {
	const root = string(filepath.Separator)
	return filepath.Join(".", filepath.Join(root, path[len(filepath.VolumeName(path)):]))
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}
