package codec_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"log"
	"os"

	"github.com/mdlz/mdlz/codec"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	m := image.NewGray(image.Rect(0, 0, 64, 48))
	m.SetGray(3, 4, color.Gray{Y: 200})

	var file bytes.Buffer
	check(codec.Encode(&file, m, nil))

	decoded, name, err := image.Decode(&file)
	check(err)
	fmt.Println(name, decoded.Bounds(), decoded.At(3, 4))
	// Output: mdlz (0,0)-(64,48) {200}
}

func ExampleCompress() {
	ctx := context.Background()
	original, err := os.ReadFile("../testimages/coins.png")
	check(err)

	var file, restored bytes.Buffer
	result, err := codec.Compress(ctx, &file, bytes.NewReader(original), &codec.Options{Effort: codec.Fast})
	check(err)
	check(codec.Decompress(ctx, &restored, &file, nil))
	fmt.Println(result.Source, result.Size < result.OriginalSize, bytes.Equal(restored.Bytes(), original))
	// Output: png true true
}

func ExampleFile_Image() {
	ctx := context.Background()
	var file bytes.Buffer
	check(codec.Encode(&file, image.NewGray(image.Rect(0, 0, 2000, 1000)), nil))

	f, err := codec.Open(ctx, &file, nil)
	check(err)
	corner, err := f.Image(ctx, codec.Part{Region: image.Rect(1900, 900, 2000, 1000)})
	check(err)
	check(f.Close())
	fmt.Println(corner.Bounds())
	// Output: (1900,900)-(2000,1000)
}

func ExampleFile_Repair() {
	ctx := context.Background()
	var file, repaired bytes.Buffer
	check(codec.Encode(&file, image.NewGray(image.Rect(0, 0, 64, 48)), &codec.Options{Model: codec.Raw, Recovery: 5}))
	file.Bytes()[1000] ^= 1

	f, err := codec.Open(ctx, &file, nil)
	check(err)
	if damage, ok := errors.AsType[*codec.Damage](f.Verify(ctx, nil)); ok {
		fmt.Println("lost:", damage.Tiles[0].Bounds)
	}
	mended, err := f.Repair(ctx, &repaired)
	check(err)
	check(f.Close())
	fmt.Println("mended:", mended)
	// Output:
	// lost: (0,0)-(64,48)
	// mended: 1
}

func ExampleLearner() {
	ctx := context.Background()
	original, err := os.ReadFile("../testimages/coins.png")
	check(err)

	learner, err := codec.NewLearner(&codec.LearnOptions{Effort: codec.Fast})
	check(err)
	check(learner.Add(ctx, bytes.NewReader(original)))
	dictionary, err := learner.Learn(ctx)
	check(err)

	var file bytes.Buffer
	_, err = codec.Compress(ctx, &file, bytes.NewReader(original), &codec.Options{Dictionary: dictionary, External: true})
	check(err)
	_, err = codec.Decode(&file)
	if missing, ok := errors.AsType[*codec.MissingDictionaryError](err); ok {
		fmt.Println("needs the dictionary:", missing.Hash == dictionary.Hash())
	}
	// Output: needs the dictionary: true
}
