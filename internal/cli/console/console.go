// Package console prints results, notices and a progress bar without letting
// them, or a hostile file name, disturb each other.
package console

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"
	"sync"
	"text/tabwriter"
)

// A Console is safe for concurrent use. Every line it prints is escaped.
type Console struct {
	mu       sync.Mutex
	results  io.Writer
	messages io.Writer
	bar      bar
	err      error
}

// New returns a console that prints results to one writer, and errors, notices
// and progress to the other.
func New(results, messages io.Writer) *Console {
	return &Console{results: results, messages: messages}
}

// YieldResults moves results to the messages' writer, because data needs theirs.
func (c *Console) YieldResults() { c.results = c.messages }

// Printf prints one line of results.
func (c *Console) Printf(format string, args ...any) {
	c.result(Escape(fmt.Sprintf(format, args...)) + "\n")
}

// JSON prints v as one line of results.
func (c *Console) JSON(v any) {
	line, err := jsonLine(v)
	if err != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.err = err
		return
	}
	c.result(line + "\n")
}

// CSV prints one record as results.
func (c *Console) CSV(record []string) {
	cells := make([]string, len(record))
	for i, text := range record {
		cells[i] = cell(text)
	}
	var b strings.Builder
	_ = csv.NewWriter(&b).WriteAll([][]string{cells})
	c.result(b.String())
}

// Table prints rows as results, the first column flush left and the rest right.
func (c *Console) Table(rows [][]string) {
	width := 0
	for _, row := range rows {
		width = max(width, len(Escape(row[0])))
	}
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		_, _ = fmt.Fprintf(w, "%-*s\t", width, Escape(row[0]))
		for _, text := range row[1:] {
			_, _ = fmt.Fprintf(w, "%s\t", Escape(text))
		}
		_, _ = fmt.Fprintln(w)
	}
	_ = w.Flush()
	for line := range strings.Lines(b.String()) {
		c.result(strings.TrimRight(line, " \n") + "\n")
	}
}

// Warnf prints an error or a notice on one line.
func (c *Console) Warnf(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.erase(c.messages)
	_, _ = fmt.Fprintf(c.messages, "mdlz: %s\n", Escape(fmt.Sprintf(format, args...)))
}

// Close erases the progress bar and reports whether any result went unprinted.
func (c *Console) Close() error {
	c.HideProgress()
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.err
}

func (c *Console) result(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.erase(c.messages)
	if _, err := io.WriteString(c.results, text); err != nil {
		c.err = err
	}
}
