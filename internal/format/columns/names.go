package columns

import (
	"slices"
	"strings"
	"unicode"

	"github.com/hulltour/hulltour/internal/format"
)

// kind is what a column holds, going by its name.
type kind uint8

const (
	unknown kind = iota
	size
	tool
	designator
	// part is a name that only a part has, such as its footprint.
	part
	rotation
	// angle may be a part's rotation, or a hole's place on a circle.
	angle
	side
	// mirror marks the rows of the bottom side.
	mirror
	pad
	aperture
	height
	latitude
	longitude
	inUse
)

// InUse stands for the name of an axis, or of a column that splits a list into
// tours without being a tool's. Its cells are not held against the list.
const InUse = "(in use)"

// The names of the columns that the readers use, in lower case and without
// blanks or a unit. The first is the plainest.
var (
	ToolNames     = []string{"tool", "toolid", "toolno", "toolnr", "toolnum", "toolnumber", "toolname", "toolcode", "tcode"}
	DiameterNames = []string{"diameter", "dia", "diam", "tooldiameter", "toolsize",
		"drilldiameter", "drilldia", "drillsize", "drill", "holediameter", "holedia", "holesize"}
)

var namesOf = [...][]string{
	size: append([]string{"finishedsize", "finishedholesize", "finisheddiameter", "bitsize", "durchmesser", "孔径"}, DiameterNames...),
	tool: ToolNames,
	designator: {"designator", "designators", "refdes", "referencedesignator", "refdesignator", "partreference",
		"bauteil", "位号", "元件位号"},
	part: {"footprint", "package", "partdecal", "decal", "parttype", "symname", "symbolname", "libref", "compdevicetype",
		"partnumber", "mpn", "manufacturer", "lcsc", "feeder", "nozzle", "gehäuse", "封装"},
	rotation: {"rotation", "rot", "rotate", "symrotate", "drehung", "旋转", "旋转角度"},
	angle:    {"angle", "orientation", "orient", "theta", "winkel", "角度"},
	side:     {"side", "layer", "boardside", "tb", "topbottom", "seite", "层"},
	mirror:   {"mirror", "mirrored", "symmirror"},
	pad: {"net", "netname", "signal", "signalname", "pin", "pinnumber", "pinno", "pinname", "pad", "padname", "padnumber",
		"padstack", "padstackname", "via", "vianame", "viatype", "testpoint", "testpointname", "probe", "probetype", "nail"},
	aperture:  {"aperture", "dcode"},
	height:    {"z", "posz", "zpos", "zposition", "positionz", "zcoord", "zcoordinate", "centerz", "centrez", "depth"},
	latitude:  {"lat", "latitude", "breitengrad"},
	longitude: {"lon", "lng", "long", "longitude", "längengrad"},
}

func kindOf(name string) kind {
	if name == InUse {
		return inUse
	}
	words := wordsOf(name)
	if last := len(words) - 1; last > 0 && isUnit(words[last]) {
		words = words[:last]
	}
	if last := len(words) - 1; last > 0 && words[last] == "in" {
		words = words[:last]
	}
	joined := strings.Join(words, "")
	for found, names := range namesOf {
		if slices.Contains(names, joined) {
			return kind(found)
		}
	}
	return unknown
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func isUnit(word string) bool {
	return format.ParseUnit(word) != format.NoUnit || word == "deg" || word == "degrees"
}

// IsLatitude reports whether a column of that name holds latitudes.
func IsLatitude(name string) bool { return kindOf(name) == latitude }

// IsLongitude reports whether a column of that name holds longitudes.
func IsLongitude(name string) bool { return kindOf(name) == longitude }

// AreGeographic reports whether names has both a latitude and a longitude.
func AreGeographic(names ...string) bool {
	return slices.ContainsFunc(names, IsLatitude) && slices.ContainsFunc(names, IsLongitude)
}

// titles holds what CAD programs write above a table, as runs of whole words.
var titles = []struct {
	content format.Content
	phrases []string
}{
	{format.Apertures, []string{"aperture", "apertures"}},
	{format.Pads, []string{"test point", "test points", "testpoint", "testpoints", "testprep", "netlist", "net list",
		"pin report", "pin list", "via report", "via list"}},
	{format.Placement, []string{"pick and place", "pick place", "pickplace", "pick n place", "placement", "centroid",
		"module positions", "footprint positions", "component positions", "component report", "bill of materials",
		"uunits", "pcbxy"}},
}

// titled returns the content that a title names. One that speaks of holes, such
// as "Hole placement", names none.
func titled(title string) format.Content {
	spaced := " " + strings.Join(wordsOf(title), " ") + " "
	says := func(phrase string) bool { return strings.Contains(spaced, " "+phrase+" ") }
	if slices.ContainsFunc([]string{"hole", "holes", "drill", "drills", "drilling"}, says) {
		return format.Unstated
	}
	for _, known := range titles {
		if slices.ContainsFunc(known.phrases, says) {
			return known.content
		}
	}
	return format.Unstated
}
