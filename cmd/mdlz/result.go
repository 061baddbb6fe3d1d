package main

import (
	"github.com/mdlz/mdlz/internal/cli/console"
)

// A result is a file's line of JSON, and can print itself as text.
type result interface {
	head() *status
	print(*console.Console)
}

// status begins every line of JSON.
type status struct {
	File    string   `json:"file"`
	Status  string   `json:"status"`
	Output  string   `json:"output,omitempty"`
	Removed bool     `json:"removed,omitempty"`
	Error   string   `json:"error,omitempty"`
	Notices []string `json:"notices,omitempty"`
}

func (s *status) head() *status          { return s }
func (s *status) print(*console.Console) {}

func (s *session) report(t *task) {
	r := t.result
	if r == nil {
		r = &status{}
	}
	head := r.head()
	head.File, head.Status, head.Notices = t.Input, "ok", t.notices
	switch {
	case t.err != nil:
		head.Status, head.Error = "error", explain(t.Input, adviseOnLimit(t.err))
		s.out.Warnf("%s: %s", displayName(t.Input), head.Error)
	case t.Skip != "":
		head.Status, head.Output, head.Notices = "skipped", t.Output, append([]string{"skipped: " + t.Skip}, t.notices...)
	}
	head.Removed = t.removed
	s.tally[head.Status]++
	for _, notice := range head.Notices {
		if notice != "skipped: "+skipCurrent || !s.quiet && !s.json {
			s.out.Warnf("%s: %s", displayName(t.Input), notice)
		}
	}
	if s.json {
		s.out.JSON(r)
	} else {
		r.print(s.out)
	}
}
