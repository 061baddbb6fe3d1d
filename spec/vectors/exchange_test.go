package vectors

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

var exchange = flag.String("exchange", "", "a folder in which one machine leaves files for another to decode")

// eachExchange calls use with an original, options for it, and a place in the folder.
func eachExchange(t *testing.T, use func(t *testing.T, original []byte, o *codec.Options, path string)) {
	if *exchange == "" {
		t.Skip("needs -exchange")
	}
	photo := corpus.ReadPNG(t, corpus.TestImage(t, "chelsea.png"))
	original := craft.PAM(photo.Crop(150, 90, 24, 16), photo.Crop(130, 80, 64, 48).Select(1, 1))
	for _, model := range []codec.Model{codec.Raw, codec.Paper, codec.Patch, codec.Filter, codec.Graphic, codec.Quick, codec.Screen, codec.Learning, codec.Auto} {
		t.Run(string(model), func(t *testing.T) {
			use(t, original, &codec.Options{Model: model, Recovery: 10, NoVerify: true}, filepath.Join(*exchange, string(model)+".mdlz"))
		})
	}
}

func TestEncodeForAnotherMachine(t *testing.T) {
	eachExchange(t, func(t *testing.T, original []byte, o *codec.Options, path string) {
		var file bytes.Buffer
		if _, err := codec.Compress(t.Context(), &file, bytes.NewReader(original), o); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, file.Bytes(), 0o644); err != nil {
			t.Fatal(err)
		}
	})
}

func TestDecodeFromAnotherMachine(t *testing.T) {
	eachExchange(t, func(t *testing.T, original []byte, _ *codec.Options, path string) {
		file, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		err = open(t, file, nil).Decompress(t.Context(), &out)
		expect(t, hash(original), hash(out.Bytes()), err)

		images, err := craft.Split(original)
		if err != nil {
			t.Fatal(err)
		}
		pages, err := reference.Decode(file, networks.Text)
		expect(t, craft.HashPages(craft.Pages(images)), craft.HashPages(pages), err)
	})
}
