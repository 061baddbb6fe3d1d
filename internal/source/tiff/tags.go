package tiff

// A tag names a field of a directory.
type tag uint16

const (
	tagNewSubfileType    tag = 254
	tagSubfileType       tag = 255
	tagImageWidth        tag = 256
	tagImageLength       tag = 257
	tagBitsPerSample     tag = 258
	tagCompression       tag = 259
	tagPhotometric       tag = 262
	tagFillOrder         tag = 266
	tagDocumentName      tag = 269
	tagDescription       tag = 270
	tagMake              tag = 271
	tagModel             tag = 272
	tagStripOffsets      tag = 273
	tagOrientation       tag = 274
	tagSamplesPerPixel   tag = 277
	tagRowsPerStrip      tag = 278
	tagStripByteCounts   tag = 279
	tagXResolution       tag = 282
	tagYResolution       tag = 283
	tagPlanarConfig      tag = 284
	tagPageName          tag = 285
	tagT4Options         tag = 292
	tagT6Options         tag = 293
	tagResolutionUnit    tag = 296
	tagPageNumber        tag = 297
	tagSoftware          tag = 305
	tagDateTime          tag = 306
	tagArtist            tag = 315
	tagHostComputer      tag = 316
	tagPredictor         tag = 317
	tagWhitePoint        tag = 318
	tagPrimaries         tag = 319
	tagColorMap          tag = 320
	tagTileWidth         tag = 322
	tagTileLength        tag = 323
	tagTileOffsets       tag = 324
	tagTileByteCounts    tag = 325
	tagSubIFDs           tag = 330
	tagInkSet            tag = 332
	tagExtraSamples      tag = 338
	tagSampleFormat      tag = 339
	tagJPEGTables        tag = 347
	tagJPEGOffset        tag = 513
	tagJPEGLength        tag = 514
	tagLumaShares        tag = 529
	tagSubsampling       tag = 530
	tagChromaPositioning tag = 531
	tagReferenceLevels   tag = 532
	tagXMP               tag = 700
	tagImageDepth        tag = 32997
	tagTileDepth         tag = 32998
	tagCopyright         tag = 33432
	tagPixelScale        tag = 33550
	tagMetaMorphPlanes   tag = 33629
	tagIPTC              tag = 33723
	tagTiepoints         tag = 33922
	tagTransformation    tag = 34264
	tagPhotoshop         tag = 34377
	tagEXIF              tag = 34665
	tagICCProfile        tag = 34675
	tagGeoKeys           tag = 34735
	tagGeoDoubles        tag = 34736
	tagGeoASCII          tag = 34737
	tagGPS               tag = 34853
	tagExifVersion       tag = 36864
	tagExifColorSpace    tag = 40961
	tagExifWidth         tag = 40962
	tagExifHeight        tag = 40963
	tagInterop           tag = 40965
	tagGDALMetadata      tag = 42112
	tagNoData            tag = 42113
	tagExifGamma         tag = 42240
	tagCanonRaw          tag = 50648
	tagCanonSlices       tag = 50752
)

// A fieldType says how a field's values are stored.
type fieldType uint16

const (
	typeByte           fieldType = 1
	typeASCII          fieldType = 2
	typeShort          fieldType = 3
	typeLong           fieldType = 4
	typeRational       fieldType = 5
	typeUndefined      fieldType = 7
	typeSignedRational fieldType = 10
	typeFloat          fieldType = 11
	typeDouble         fieldType = 12
	typeIFD            fieldType = 13
	typeLong8          fieldType = 16
	typeIFD8           fieldType = 18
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
	maskOnly    = 4
	separated   = 5
	yCbCr       = 6
	cieLab      = 8
	iccLab      = 9
	mosaic      = 32803
	linearRaw   = 34892
)

// Values of tagCompression.
const (
	schemeNone               = 1
	schemeModifiedHuffman    = 2
	schemeGroup3             = 3
	schemeGroup4             = 4
	schemeLZW                = 5
	schemeOldJPEG            = 6
	schemeJPEG               = 7
	schemeDeflate            = 8
	schemeSonyRaw            = 32767
	schemeWordAlignedHuffman = 32771
	schemePackBits           = 32773
	schemeOldDeflate         = 32946
	schemeNikonRaw           = 34713
	schemeLossyDNG           = 34892
)

// Values of other fields.
const (
	reducedResolution = 1 // tagNewSubfileType
	reducedImage      = 2 // tagSubfileType
	twoDimensional    = 1 // tagT4Options
	lowBitsFirst      = 2 // tagFillOrder
	separatePlanes    = 2 // tagPlanarConfig
	perInch           = 2 // tagResolutionUnit
	perCentimetre     = 3
	noPredictor       = 1 // tagPredictor
	differencing      = 2
	floatDifferencing = 3
	associatedAlpha   = 1 // tagExtraSamples
	unassociatedAlpha = 2
	unsignedSamples   = 1 // tagSampleFormat
	signedSamples     = 2
	floatSamples      = 3
	untypedSamples    = 4
)
