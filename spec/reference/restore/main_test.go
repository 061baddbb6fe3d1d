package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	t.Chdir("../../vectors/files")
	manifest, err := os.ReadFile("manifest.txt")
	if err != nil {
		t.Fatal(err)
	}
	originals := map[string]string{"": fmt.Sprintf("%x", sha256.Sum256(nil))}
	for line := range strings.Lines(string(manifest)) {
		words := strings.Fields(line)
		originals[words[0]] = words[3]
	}
	for _, c := range []struct {
		arguments, originalOf, message string
		exitCode                       int
	}{
		{"png-odd.mdlz", "png-odd.mdlz", "", 0},
		{"-dict shared-paper.dict -dict shared-patch.dict shared-patch-external.mdlz", "shared-patch-external.mdlz", "", 0},
		{"recovery-damaged-data.mdlz", "recovery-50-percent.mdlz", "recovered from its parity", 0},
		{"shared-patch-external.mdlz", "", "missing dictionary", 1},
		{"invalid-original-hash.mdlz", "", "matching hash", 1},
		{"invalid-checksum.mdlz", "", "repair failed", 1},
		{"container-example.mdlz", "", "no original", 1},
		{"absent.mdlz", "", "absent.mdlz", 1},
		{"", "", "usage", 2},
	} {
		var stdout, stderr bytes.Buffer
		exitCode := run(strings.Fields(c.arguments), &stdout, &stderr)
		if exitCode != c.exitCode || !strings.Contains(stderr.String(), c.message) || (stderr.Len() == 0) != (c.message == "") {
			t.Errorf("restore %s: exit code %d, saying %q", c.arguments, exitCode, &stderr)
		}
		if fmt.Sprintf("%x", sha256.Sum256(stdout.Bytes())) != originals[c.originalOf] {
			t.Errorf("restore %s: wrong output", c.arguments)
		}
	}
}
