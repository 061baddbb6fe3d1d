package batch

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// Mirror makes the plan's folders, empty ones too, under root. It returns the
// folders that must be synced for their names to last, and a function that gives
// them their times and owners once their files are written.
func (p *Plan) Mirror(root string) (parents []string, finish func(), err error) {
	// Root's own name counts even if it exists: a run that was stopped may have made it.
	base := filepath.Dir(absolute(root))
	for !present(base) && base != filepath.Dir(base) {
		base = filepath.Dir(base)
	}
	// A folder that cannot be made fails its own files, and no others.
	var made []folder
	used := map[string]bool{root: true}
	for _, f := range p.folders {
		path := join(root, f.mirrored)
		if !present(path) && os.MkdirAll(path, 0o777) == nil {
			_ = os.Chmod(path, f.info.Mode().Perm()|0o700)
			made = append(made, f)
		}
		used[path] = true
	}
	if err := os.MkdirAll(root, 0o777); err != nil {
		return nil, nil, err
	}
	for _, job := range p.Jobs {
		if parent := outfile.FolderOf(job.Output); job.Err == nil && job.Skip == "" && !used[parent] {
			_ = os.MkdirAll(parent, 0o777)
			used[parent] = true
		}
	}
	return above(used, base), func() { p.finishMirror(root, made) }, nil
}

// above returns the folders that lead from base to any of the given ones.
func above(folders map[string]bool, base string) []string {
	parents := map[string]bool{}
	for path := range folders {
		for path = absolute(path); path != base && !parents[filepath.Dir(path)]; {
			path = filepath.Dir(path)
			parents[path] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(parents)), func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || !info.IsDir()
	})
}

func (p *Plan) finishMirror(root string, made []folder) {
	for _, f := range made {
		outfile.KeepOwner(func(uid, gid int) error { return os.Lchown(join(root, f.mirrored), uid, gid) }, f.info)
	}
	for _, f := range p.folders {
		if path := join(root, f.mirrored); f.mirrored != "." && isFolder(path) {
			_ = os.Chtimes(path, time.Time{}, f.info.ModTime())
		}
	}
}

func isFolder(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}
