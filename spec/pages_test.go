package spec

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func eachPage(t *testing.T, check func(name, text string)) {
	names, _ := filepath.Glob("*.md")
	if len(names) == 0 {
		t.Fatal("no pages")
	}
	for _, name := range names {
		check(name, read(t, name))
	}
}

func TestEveryPageIsListed(t *testing.T) {
	contents := read(t, "README.md")
	eachPage(t, func(name, _ string) {
		if name != "README.md" && !strings.Contains(contents, "]("+name+")") {
			t.Error("README.md does not list", name)
		}
	})
}

func TestPagesShareOneNotation(t *testing.T) {
	rules := map[string]*regexp.Regexp{
		"another notation":                   regexp.MustCompile(`[≤≥≠]|\b(len|octave|width|floor|wrap\d+)\(`),
		"pseudocode with no words before it": regexp.MustCompile(`(?m)^#.*\n\n    .*`),
	}
	eachPage(t, func(name, text string) {
		for fault, rule := range rules {
			if found := rule.FindAllString(text, -1); found != nil {
				t.Errorf("%s has %s: %q", name, fault, found)
			}
		}
	})
}

func TestLinksLeadSomewhere(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([\w./-]+\.\w+|[\w./-]+/)?(?:#([\w-]+))?\)`), regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation := regexp.MustCompile(`[^\w -]`)
	eachPage(t, func(name, text string) {
		for _, l := range link.FindAllStringSubmatch(text, -1) {
			target, anchor := l[1], l[2]
			if target == "" {
				target = name
			}
			_, err := os.Stat(target)
			found := err == nil && anchor == ""
			if err == nil && anchor != "" {
				for _, h := range heading.FindAllStringSubmatch(read(t, target), -1) {
					found = found || anchor == strings.ReplaceAll(strings.ToLower(punctuation.ReplaceAllString(h[1], "")), " ", "-")
				}
			}
			if !found {
				t.Errorf("%s has a broken link: %s", name, l[0])
			}
		}
	})
}
