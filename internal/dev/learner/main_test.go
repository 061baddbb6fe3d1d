package main

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/mdlz/mdlz/internal/tile/learner"
	data "github.com/mdlz/mdlz/spec/learner"
)

func folderWithImage(t *testing.T, side int) []string {
	picture := image.NewNRGBA(image.Rect(0, 0, side, side))
	for i := range picture.Pix {
		picture.Pix[i] = uint8(i*i>>9) | uint8(i%4/3*255)
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.png"), file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{folder}
}

func TestTrainingIsRepeatable(t *testing.T) {
	folders, course := folderWithImage(t, 256), learner.Course{Rounds: 1, Images: 1, Lessons: 1024, Memory: 2000}
	first, err := train(course, folders)
	if err != nil || len(first) != len(data.Weights) {
		t.Fatalf("made %d bytes, with error %v", len(first), err)
	}
	if again, _ := train(course, folders); !bytes.Equal(first, again) {
		t.Error("a second run gave other weights")
	}
	course.Lessons = 0
	if untrained, _ := train(course, folders); bytes.Equal(first, untrained) {
		t.Error("the lessons changed nothing")
	}
}

func TestRefusesWhatItCannotTrainOn(t *testing.T) {
	good := learner.Course{Rounds: 1, Images: 1, Lessons: 1, Memory: 1}
	if _, err := train(good, []string{t.TempDir()}); err == nil {
		t.Error("an empty folder is accepted")
	}
	if _, err := train(good, folderWithImage(t, 100)); err == nil {
		t.Error("a small image is accepted")
	}
	if _, err := train(learner.Course{}, folderWithImage(t, 256)); err == nil {
		t.Error("a course with no memory is accepted")
	}
}
