package synth

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	bases   = "ACGT"
	notBase = 4
	// indelShare is the share of mutations that insert or delete a base.
	indelShare = 0.1
)

// codeOf numbers the bases in either case, and gives notBase for any other letter.
var codeOf = func() (codes [256]uint8) {
	for letter := range codes {
		codes[letter] = notBase
	}
	for code, base := range []byte(bases) {
		codes[base], codes[base-'A'+'a'] = uint8(code), uint8(code)
	}
	return codes
}()

// mutate appends source with each base changed at the given rate.
func mutate(dst, source []byte, random *rand.Rand, rate float64) []byte {
	for {
		kept := int(random.ExpFloat64() / rate)
		if kept >= len(source) {
			return append(dst, source...)
		}
		dst = append(dst, source[:kept]...)
		letter := source[kept]
		source = source[kept+1:]
		switch kind := random.Float64(); {
		case codeOf[letter] == notBase:
			dst = append(dst, letter)
		case kind >= indelShare:
			dst = append(dst, otherBase(letter, random))
		case kind >= indelShare/2:
			dst = append(dst, letter, bases[random.IntN(4)])
		}
	}
}

func otherBase(base byte, random *rand.Rand) byte {
	return bases[(int(codeOf[base])+1+random.IntN(3))%4]
}

// DefaultSeed draws the genomes on which figures are quoted.
const DefaultSeed = 1

// NewRandom returns the random numbers of a seed.
func NewRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func randomBases(n int, random *rand.Rand) []byte {
	drawn := make([]byte, n)
	for i := range drawn {
		drawn[i] = bases[random.IntN(4)]
	}
	return drawn
}

func between(low, high float64, random *rand.Rand) float64 { return low + (high-low)*random.Float64() }

// logBetween draws evenly on a logarithmic scale.
func logBetween(low, high float64, random *rand.Rand) float64 {
	return low * math.Pow(high/low, random.Float64())
}

// turnAtRandom puts plain bases on the other strand half of the time.
func turnAtRandom(letters []byte, random *rand.Rand) {
	if random.IntN(2) == 0 {
		reverseComplement(letters)
	}
}

func reverseComplement(letters []byte) {
	slices.Reverse(letters)
	for i, base := range letters {
		letters[i] = bases[3-codeOf[base]]
	}
}

// evolve appends plain bases as they are once the given share of ordinary sites has mutated.
// Unlike mutate it favours the changes that mammals do, so that unrelated copies often share one.
func evolve(dst, source []byte, random *rand.Rand, divergence float64) []byte {
	const (
		cpgSpeedup      = 16 // how much sooner a CpG turns into TpG or CpA than an ordinary site changes
		transitionShare = 0.6
		indelExtension  = 0.6 // the chance that an indel is longer by one more base
	)
	start := len(dst)
	for {
		kept := random.ExpFloat64() / divergence
		if kept >= float64(len(source)) {
			dst = append(dst, source...)
			break
		}
		dst, source = append(dst, source[:int(kept)]...), source[int(kept):]
		switch kind, code := random.Float64(), codeOf[source[0]]; {
		case kind < transitionShare:
			dst, source = append(dst, bases[code^2]), source[1:]
		case kind < 1-indelShare:
			dst, source = append(dst, bases[code^uint8(1+2*random.IntN(2))]), source[1:]
		default:
			for more := true; more && len(source) > 0; more = random.Float64() < indelExtension {
				if kind < 1-indelShare/2 {
					source = source[1:]
				} else {
					dst = append(dst, bases[random.IntN(4)])
				}
			}
		}
	}
	lost := 1 - math.Exp(-cpgSpeedup*divergence)
	for rest := dst[start:]; ; {
		at := bytes.Index(rest, []byte("CG"))
		if at < 0 {
			return dst
		}
		if chance := random.Float64(); chance < lost/2 {
			rest[at] = 'T'
		} else if chance < lost {
			rest[at+1] = 'A'
		}
		rest = rest[at+2:]
	}
}

func pick[T any](from []T, random *rand.Rand) T { return from[random.IntN(len(from))] }
