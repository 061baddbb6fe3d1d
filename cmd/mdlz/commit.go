package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// commit is the last step before tasks are reported. It syncs each of their
// folders once, and only then removes any input.
func (s *session) commit(tasks []*task) {
	synced := map[string]error{}
	for _, t := range tasks {
		if t.durable && t.err == nil {
			folder := outfile.FolderOf(t.Output)
			if _, done := synced[folder]; !done {
				synced[folder] = outfile.SyncFolder(folder)
			}
			if t.err = synced[folder]; t.err != nil {
				t.result = nil
			}
		}
		if s.remove && t.err == nil && t.info != nil && t.Input != batch.Stdin {
			t.err = s.removeInput(t)
		}
	}
}

// removeInput leaves, with a notice, an input that its output cannot stand in for.
func (s *session) removeInput(t *task) error {
	now, err := os.Lstat(t.Input)
	switch {
	case err != nil:
		return err
	case !t.spent:
		t.noticef("not removed: the output does not hold the very same bytes")
	case !t.durable:
		t.noticef("not removed: the output is not a file")
	case !now.Mode().IsRegular():
		t.noticef("not removed: it is a link, a pipe or a device")
	case t.Twin && s.force:
		t.noticef("not removed: on a disk that ignores case, -f would let another output replace its own")
	case !os.SameFile(now, t.info) || now.Size() != t.info.Size() || !now.ModTime().Equal(t.info.ModTime()):
		return errors.New("not removed: it changed while it was being read")
	default:
		if err := os.Remove(t.Input); err != nil {
			return fmt.Errorf("not removed: %w", errors.Unwrap(err))
		}
		t.removed = true
	}
	return nil
}
