package job_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/job"
)

func TestMatricesAndGeoReachTheirPublishedOptima(t *testing.T) {
	for _, c := range []struct {
		folder, name, metric string
		want                 float64
	}{
		{"cases", "geo.tsp", "GEO", 447},
		{"cases", "explicit.tsp", "EXPLICIT", 4},
		{"tsplib", "ulysses22.tsp", "GEO", 7013},
		{"tsplib", "gr17.tsp", "EXPLICIT", 2085},
		{"tsplib", "brazil58.tsp", "EXPLICIT", 25395},
	} {
		got, _ := solved(t, newJob(t, c.name, string(sharedFile(t, c.folder, c.name)), ""))
		if got.Length != c.want || !got.Optimal || got.Metric != c.metric || (got.Extents == nil) != (c.metric == "EXPLICIT") {
			t.Errorf("%s: %+v, want %v", c.name, got, c.want)
		}
	}
}

func TestAMatrixRefusesWhatNeedsPlaces(t *testing.T) {
	text := string(sharedFile(t, "cases", "explicit.tsp"))
	for _, option := range []string{"home=0,0", "metric=manhattan", "axis-speed=1,2", "mill-holes=1"} {
		name, _, _ := strings.Cut(option, "=")
		if got := run(t, newJob(t, "m", text, option)); !strings.HasSuffix(string(got.Error), "leave out --"+name) {
			t.Errorf("%s: got %q", option, got.Error)
		}
	}
	file := read(t, newJob(t, "m", text, ""))
	for _, as := range []catalog.As{catalog.AsGCode, catalog.AsExcellon} {
		if _, err := file.Export(as, file.InputRoutes(), defaults); err == nil || !strings.Contains(err.Error(), "no places") {
			t.Errorf("as %s: got %v", as, err)
		}
	}
}

// Three places on the equator, either side of the date line, span four degrees.
func TestLatitudesAndLongitudesAreMeasuredOnTheGlobe(t *testing.T) {
	const want = 4 * math.Pi / 180 * 6371.0088
	for _, text := range []string{
		"id,Latitude,Longitude\n1,0,178\n2,0,-178\n3,0,179.5\n",
		"lng;lat\n178;0\n-178;0\n179,5;0\n",
		`[{"lat":0,"lon":178},{"lat":0,"lon":-178},{"lat":0,"lon":179.5}]`,
		`{"type":"MultiPoint","coordinates":[[178,0],[-178,0],[179.5,0]]}`,
	} {
		got, _ := solved(t, newJob(t, "places", text, "path=open"))
		if math.Abs(got.Length-want) > 1e-9 || got.Unit != job.Kilometres || got.Metric != "great-circle" || len(got.Warnings) > 0 {
			t.Errorf("%q: %+v, want %v km", text, got, want)
		}
		flat, _ := solved(t, newJob(t, "places", text, "path=open metric=euclidean"))
		if flat.Length != 357.5 || flat.Unit != "" || !strings.Contains(strings.Join(flat.Warnings, ""), "with --metric distances are measured flat") {
			t.Errorf("%q, flat: %+v", text, flat)
		}
	}
}

func TestAFixedEdgeIsInTheTour(t *testing.T) {
	const text = "EDGE_WEIGHT_TYPE: EUC_2D\nFIXED_EDGES_SECTION\n4 2\n-1\nNODE_COORD_SECTION\n1 0 0\n2 40 0\n3 40 30\n4 0 30\n"
	got, tour := solved(t, newJob(t, "fixed", text, ""))
	isTied := strings.Contains(tour, "\n2\n4\n") || strings.Contains(tour, "\n4\n2\n")
	if got.Length != 30+50+30 || !got.Optimal || !isTied || !strings.Contains(tour, "DIMENSION : 4") {
		t.Errorf("%+v\n%s", got, tour)
	}
}
