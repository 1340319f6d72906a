package format

// Content is what a point list shows its points to be.
type Content uint8

const (
	// Unstated is a list that shows nothing but coordinates and labels. It is also
	// the content of every format that is no point list.
	Unstated Content = iota
	// Holes is a list that gives its points a drill size or a tool.
	Holes
	// Placement is a list of where a board's parts go.
	Placement
	// Pads is a list of pins, pads, vias, test points or nets.
	Pads
	// Apertures is a list of a photoplotter's shapes.
	Apertures
	// Places is a list of latitudes and longitudes.
	Places
	// Distances is a matrix, whose points are labels (geom.Label) and not places.
	Distances
)

// NotHoles reports whether the points are known to be something other than
// holes, so that drilling them would be a mistake.
func (c Content) NotHoles() bool { return c != Unstated && c != Holes }

// String completes "it is …".
func (c Content) String() string {
	return [...]string{
		Unstated:  "a list of points",
		Holes:     "a list of holes",
		Placement: "a placement file",
		Pads:      "a list of pins, vias or test points",
		Apertures: "a list of apertures",
		Places:    "a list of latitudes and longitudes",
		Distances: "a matrix of distances",
	}[c]
}
