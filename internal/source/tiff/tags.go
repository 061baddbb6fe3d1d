package tiff

// A tag names a field of a directory.
type tag uint16

const (
	tagNewSubfileType  tag = 254
	tagSubfileType     tag = 255
	tagImageWidth      tag = 256
	tagImageLength     tag = 257
	tagBitsPerSample   tag = 258
	tagCompression     tag = 259
	tagPhotometric     tag = 262
	tagFillOrder       tag = 266
	tagStripOffsets    tag = 273
	tagOrientation     tag = 274
	tagSamplesPerPixel tag = 277
	tagRowsPerStrip    tag = 278
	tagStripByteCounts tag = 279
	tagXResolution     tag = 282
	tagYResolution     tag = 283
	tagPlanarConfig    tag = 284
	tagResolutionUnit  tag = 296
	tagPageNumber      tag = 297
	tagPredictor       tag = 317
	tagColorMap        tag = 320
	tagTileWidth       tag = 322
	tagTileLength      tag = 323
	tagTileOffsets     tag = 324
	tagTileByteCounts  tag = 325
	tagSubIFDs         tag = 330
	tagInkSet          tag = 332
	tagExtraSamples    tag = 338
	tagSampleFormat    tag = 339
	tagSubsampling     tag = 530
	tagXMP             tag = 700
	tagIPTC            tag = 33723
	tagPhotoshop       tag = 34377
	tagEXIF            tag = 34665
	tagICCProfile      tag = 34675
	tagGeoKeys         tag = 34735
	tagGPS             tag = 34853
	tagInterop         tag = 40965
)

// A fieldType says how a field's values are stored.
type fieldType uint16

const (
	typeASCII     fieldType = 2
	typeShort     fieldType = 3
	typeLong      fieldType = 4
	typeRational  fieldType = 5
	typeUndefined fieldType = 7
	typeIFD       fieldType = 13
	typeLong8     fieldType = 16
	typeIFD8      fieldType = 18
)

// size returns the bytes in one value, or zero for an unknown type.
func (t fieldType) size() int {
	sizes := [...]int{1: 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 16: 8, 8, 8}
	if int(t) >= len(sizes) {
		return 0
	}
	return sizes[t]
}

// Values of tagPhotometric.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	paletted    = 3
	separated   = 5
	yCbCr       = 6
)

// Values of other fields.
const (
	reducedResolution = 1 // tagNewSubfileType
	noCompression     = 1 // tagCompression
	lowBitsFirst      = 2 // tagFillOrder
	separatePlanes    = 2 // tagPlanarConfig
	perInch           = 2 // tagResolutionUnit
	perCentimetre     = 3
	noPredictor       = 1 // tagPredictor
	differencing      = 2
	associatedAlpha   = 1 // tagExtraSamples
	unassociatedAlpha = 2
	unsignedSamples   = 1 // tagSampleFormat
	signedSamples     = 2
	floatSamples      = 3
	untypedSamples    = 4
)
