package decode

import (
	"crypto/sha256"
	"hash"
	"io"
	"sync"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/spool"
)

const (
	outputBlock = 256 << 10
	// maxUnhashed is how many blocks may wait for a thread to hash them.
	maxUnhashed = 48
)

// An output buffers the restored file and stops it at its stated size. It
// hashes an exact file in tasks, so that hashing overlaps everything else.
type output struct {
	w       io.Writer
	archive *Archive
	queue   *parallel.Queue
	block   []byte
	uncut   []byte
	size    int64
	hash    hash.Hash

	mu       sync.Mutex
	unhashed [][]byte // a task is hashing these whenever there are any
	free     [][]byte
}

func newOutput(w io.Writer, a *Archive, queue *parallel.Queue) *output {
	return &output{w: w, archive: a, queue: queue, hash: sha256.New()}
}

func (o *output) Write(p []byte) (int, error) {
	o.size += int64(len(p))
	if a := o.archive; a.Header.Exact && o.size > a.End.OriginalSize {
		return 0, fault.Invalid("the decoded file is longer than its stated size")
	} else if err := a.Limits.CheckFileSize(o.size); err != nil {
		return 0, err
	}
	for rest := p; len(rest) > 0; {
		if len(o.block) == outputBlock {
			if err := o.flush(); err != nil {
				return 0, err
			}
		}
		if o.block == nil {
			o.block = o.newBlock()
		}
		n := min(len(rest), outputBlock-len(o.block))
		o.block, rest = append(o.block, rest[:n]...), rest[n:]
	}
	return len(p), nil
}

// newBlock cuts the blocks after the first from larger buffers, which take fewer page faults.
func (o *output) newBlock() []byte {
	if o.uncut == nil {
		o.uncut = []byte{}
		// A small file needs no whole block.
		return make([]byte, 0, min(outputBlock, o.archive.End.OriginalSize))
	}
	if len(o.uncut) == 0 {
		o.uncut = spool.Large[byte](8 * outputBlock)
	}
	block := o.uncut[:0:outputBlock]
	o.uncut = o.uncut[outputBlock:]
	return block
}

func (o *output) flush() error {
	block := o.block
	if o.archive.Header.Exact {
		o.hashBlock()
	}
	o.block = o.block[:0]
	if o.archive.Stored() {
		o.archive.Progress.Report(o.size, o.archive.End.OriginalSize)
	}
	_, err := o.w.Write(block)
	return err
}

// hashBlock has the block hashed. If that is left to a task, it takes another.
func (o *output) hashBlock() {
	if o.archive.Pool.Threads() == 1 {
		o.hash.Write(o.block)
		return
	}
	o.mu.Lock()
	o.unhashed = append(o.unhashed, o.block)
	waiting := len(o.unhashed)
	if o.block = nil; len(o.free) > 0 {
		o.block, o.free = o.free[0], o.free[1:]
	}
	o.mu.Unlock()
	switch waiting {
	case 1:
		// Hashing cannot be shared out, so any left to the end idles the other threads.
		o.queue.GoFirst(o.hashWaiting)
	case maxUnhashed:
		o.queue.Until(o.hashed)
	}
}

func (o *output) hashWaiting() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.unhashed) > 0 {
		block := o.unhashed[0]
		o.mu.Unlock()
		o.hash.Write(block)
		o.mu.Lock()
		o.unhashed, o.free = o.unhashed[1:], append(o.free, block)
	}
}

func (o *output) hashed() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.unhashed) == 0
}

// finish checks the hash before it writes the last block, so that a wrong file
// is never written whole.
func (o *output) finish() error {
	if end := o.archive.End; o.archive.Header.Exact {
		o.queue.Until(o.hashed)
		o.hash.Write(o.block)
		if o.size != end.OriginalSize || container.Hash(o.hash.Sum(nil)) != end.Hash {
			return fault.Invalid("the decoded file does not match the stored SHA-256")
		}
	}
	_, err := o.w.Write(o.block)
	return err
}
