// Package codec reads and writes mdlz, a lossless image format for archives.
//
// [Encode], [Decode] and [DecodeConfig] work on an [image.Image], as image/png
// does, and importing the package lets [image.Decode] read mdlz files.
//
// [Compress] and [Decompress] work on whole files and give the original back
// byte for byte. [Open] returns a [File], which can also be described,
// verified, converted, salvaged and repaired.
//
// Memory use does not grow with the height of an image, except where a function
// returns a whole one. A large stream that cannot seek is held in a temporary
// file, in [os.TempDir].
package codec
