//go:build !(amd64 || arm64) || purego

package kernel

const hasVectors = false

// These are never called; they let the dispatch compile.
var (
	predictVector     = predictGeneric
	logDistanceVector = logDistanceGeneric
	normalizeVector   = normalizeGeneric
	findEchoVector    = findEchoGeneric
	gatherVector      = gatherGeneric
	multiplyVector    = multiplyGeneric
	dotsVector        = dotsGeneric
	correlateVector   = correlateGeneric
	energiesVector    = energiesGeneric
	scaleRowsVector   = scaleRowsGeneric
	accumulateVector  = accumulateGeneric
	widenVector       = widenGeneric
	gateVector        = gateGeneric
)
