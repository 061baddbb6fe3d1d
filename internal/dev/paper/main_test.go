package main

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/parallel"
)

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
}

// tinyLab has a corpus of small crops, and the real document with its tables emptied.
func tinyLab(t *testing.T) (l *lab, emptied string) {
	l = &lab{corpus: t.TempDir(), docs: t.TempDir(), pool: parallel.NewPool(0), out: io.Discard}
	photo := corpus.ReadPNG(t, corpus.TestImage(t, "camera.png"))
	for i, name := range strings.Fields(`texture/truth texture/mosaic texture/class0 texture/class1 train/a kodak-grey/a pascal/a photo/1
		classic/lena classic/barbara classic/boats classic/peppers`) {
		const side = 20
		crop := image.NewGray(image.Rect(0, 0, side, side))
		for j := 0; j < len(crop.Pix) && name != "texture/truth"; j++ {
			crop.Pix[j] = uint8(photo.Row(0, 140+j/side)[150+i*side/2+j%side])
		}
		var file strings.Builder
		if err := png.Encode(&file, crop); err != nil {
			t.Fatal(err)
		}
		write(t, filepath.Join(l.corpus, name+".png"), []byte(file.String()))
	}
	write(t, filepath.Join(l.corpus, "peers.tsv"), []byte("file\tjpegls\tpng\nkodak-grey/a.png\t200\t250\nkodak/a.png\t1\t1\n"))
	document, err := os.ReadFile(filepath.Join(corpus.Root(t), "docs", "paper.md"))
	if err != nil {
		t.Fatal(err)
	}
	emptied = regexp.MustCompile(`(?s)-->\n\|.*?<!-- end`).ReplaceAllString(string(document), "-->\n<!-- end")
	write(t, l.document(), []byte(emptied))
	return l, emptied
}

func TestEveryTableOfTheDocumentIsFilled(t *testing.T) {
	l, emptied := tinyLab(t)
	if err := l.run(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(l.document())
	if err != nil {
		t.Fatal(err)
	}
	document := string(content)
	if strings.Contains(document, "-->\n<!-- end") || strings.Count(document, "<!--") != strings.Count(emptied, "<!--") {
		t.Errorf("a table is empty or lost:\n%s", document)
	}
	if want := fmt.Sprintf("| JPEG-LS | %.3f |", 8*200.0/400); !strings.Contains(document, want) {
		t.Errorf("the document lacks %q", want)
	}
	if _, err := os.Stat(filepath.Join(l.docs, "dictionary-size.svg")); err != nil {
		t.Error(err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	l, _ := tinyLab(t)
	l.corpus = t.TempDir()
	for experiment, want := range map[string]string{"denoising": "has no classic/lena.png", "other": `no experiment "other"`} {
		if err := l.run(t.Context(), []string{experiment}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", experiment, err, want)
		}
	}
}
