package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

const (
	barDelay    = 300 * time.Millisecond // short work shows no bar
	barInterval = 100 * time.Millisecond
	barCells    = 30
)

type bar struct {
	enabled  bool
	fraction float64
	label    string
	drawn    int // columns in use on the terminal's last line
}

// ShowProgress keeps a bar up to date until Close, if messages go to a terminal,
// and reports whether they do.
func (c *Console) ShowProgress() bool {
	terminal, ok := c.messages.(*os.File)
	if !ok || !term.IsTerminal(int(terminal.Fd())) {
		return false
	}
	c.mu.Lock()
	c.bar.enabled = true
	c.mu.Unlock()
	start := time.Now()
	go func() {
		time.Sleep(barDelay)
		for c.redraw(terminal, time.Since(start)) {
			time.Sleep(barInterval)
		}
	}()
	return true
}

// HideProgress undoes ShowProgress.
func (c *Console) HideProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.erase(c.messages)
	c.bar.enabled = false
}

// Progress sets how much of the work is done, from 0 to 1, and what is under way.
func (c *Console) Progress(fraction float64, label string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.fraction, c.bar.label = fraction, label
}

func (c *Console) redraw(terminal *os.File, elapsed time.Duration) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.bar.enabled {
		return false
	}
	columns, _, err := term.GetSize(int(terminal.Fd()))
	if err != nil || columns < 2 {
		columns = 80
	}
	line, used := clip(c.bar.text(elapsed), columns-1)
	_, _ = fmt.Fprintf(terminal, "\r%s%*s", line, max(min(c.bar.drawn, columns-1)-used, 0), "")
	c.bar.drawn = used
	return true
}

func (b *bar) text(elapsed time.Duration) string {
	percent := min(max(int(100*b.fraction), 0), 100)
	filled := strings.Repeat("#", percent*barCells/100)
	return fmt.Sprintf("[%-*s] %3d%% %s %s", barCells, filled, percent, elapsed.Truncate(time.Second), Escape(b.label))
}

// clip cuts line so that it cannot wrap, taking any character that may be wide
// to be wide, and returns the most columns it can fill.
func clip(line string, columns int) (string, int) {
	const firstWide = 0x1100
	used := 0
	for i, r := range line {
		width := 1
		if r >= firstWide {
			width = 2
		}
		if used+width > columns {
			return line[:i], used
		}
		used += width
	}
	return line, used
}

// erase uses spaces, which work on terminals without escape sequences too.
func (b *bar) erase(w io.Writer) {
	if b.drawn > 0 {
		_, _ = fmt.Fprintf(w, "\r%*s\r", b.drawn, "")
		b.drawn = 0
	}
}
