package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// A draft is a file being written beside its final place. Where the system
// allows, it is in no folder yet, so that even a killed process leaves nothing.
type draft struct {
	file    *os.File
	name    string // reaches the file until it is published
	unnamed bool
	final   string
}

// temporaries holds the names to remove if the process is interrupted.
var temporaries = struct {
	sync.Mutex
	names map[string]bool
}{names: map[string]bool{}}

// OnTemporary is called before a name is made that Abandon would have to remove.
var OnTemporary = func() {}

// Abandon removes every unfinished output and blocks the making of more.
// Call it only on the way out of the process.
func Abandon() {
	temporaries.Lock()
	for name := range temporaries.names {
		_ = os.RemoveAll(name)
	}
}

func newDraft(final string, perm fs.FileMode) (*draft, error) {
	if file, name := createUnnamed(FolderOf(final), perm); file != nil {
		return &draft{file: file, name: name, unnamed: true, final: final}, nil
	}
	return newNamedDraft(final, perm)
}

func newNamedDraft(final string, perm fs.FileMode) (*draft, error) {
	d := &draft{final: final}
	return d, d.takeTemporaryName(func(name string) (err error) {
		d.file, err = os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, perm)
		return err
	})
}

// FolderOf returns the folder that holds path. It does not clean the path, since "link/.." need not be ".".
func FolderOf(path string) string {
	if folder, _ := filepath.Split(path); folder != "" {
		return folder
	}
	return "." + string(filepath.Separator)
}

func (d *draft) takeTemporaryName(create func(name string) error) error {
	name := fmt.Sprintf("%s.mdlz-%016x.tmp", FolderOf(d.final), rand.Uint64())
	OnTemporary()
	temporaries.Lock()
	defer temporaries.Unlock()
	if err := create(name); err != nil {
		return err
	}
	temporaries.names[name] = true
	d.name, d.unnamed = name, false
	return nil
}

// publish gives the draft its final name. Without replace it fails with
// fs.ErrExist if the name is taken, however late that happened.
func (d *draft) publish(replace bool) error {
	if d.unnamed {
		err := linkUnnamed(d.name, d.final)
		if !replace || !errors.Is(err, fs.ErrExist) {
			return err
		}
		if err := d.takeTemporaryName(func(name string) error { return linkUnnamed(d.name, name) }); err != nil {
			return err
		}
	}
	// Network disks report a lack of space as late as this.
	if err := d.file.Close(); err != nil {
		return err
	}
	if replace {
		return os.Rename(d.name, d.final)
	}
	return renameExclusive(d.name, d.final)
}

func renameExclusive(from, to string) error {
	err := os.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	return renameWithoutLinks(from, to)
}

// renameIfAbsent is the last resort: another process can slip in between its steps.
func renameIfAbsent(from, to string) error {
	if _, err := os.Lstat(to); err == nil {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

// discard releases the draft, and removes it unless it was published.
func (d *draft) discard() {
	_ = d.file.Close()
	if !d.unnamed {
		removeTemporary(d.name)
	}
}

func removeTemporary(name string) {
	temporaries.Lock()
	defer temporaries.Unlock()
	_ = os.RemoveAll(name)
	delete(temporaries.names, name)
}

// Scratch makes a folder that lasts until remove or Abandon is called.
func Scratch() (folder string, remove func(), err error) {
	OnTemporary()
	temporaries.Lock()
	defer temporaries.Unlock()
	if folder, err = os.MkdirTemp("", "mdlz-"); err == nil {
		temporaries.names[folder] = true
	}
	return folder, func() { removeTemporary(folder) }, err
}
