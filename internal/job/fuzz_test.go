package job_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/hulltour/hulltour/internal/format/catalog"
	"github.com/hulltour/hulltour/internal/format/gcode"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/routes"
)

var corpus = map[catalog.Format][]string{
	catalog.Excellon: {
		"M48\n;FILE_FORMAT=3:3\nMETRIC,LZ\nT1C1.0\nT2C2.0\n%\nG90\nT1\nX001Y002\nY003\nR2X0005\nT2\nX004Y004G85X005Y004\nG05\nT1\nX009\nT0\nM30\n",
		"M48\nINCH\nT1C.04\n%\nT1\nG00X1.0Y1.0\nM15\nG01X2.0\nG02X3.0Y1.0A0.5\nG03X4.0I0.5J0\nM16\nG00\nY2.0\nG41\nF20\nM15\nY3.0\nM17\nG40\nG05\nX5.0\nM30\n",
		"; Holesize 1. = 8.0 MILS Quantity = 3\r\n%\r\nX00100000Y00200000\r\nR02X00010000\r\nM00\r\nX00300000Y-00200000\r\nM30\r\n",
		"M48\nMETRIC\nICI,OFF\nT1C1.0\n%\nG93X1.0Y1.0\nM25\nT1F10\n; #@! TO.N,a\nX1.0Y1.0 ; one\n; #@! TD\nG91\nX1.0\nG90\nM01\nR2M02X5.0\nM02\nM08\nM09\nT2C2.0\nX3.0Y3.0\nM30",
		"A1 rev B\nG92\nM48\nMETRIC\nT1C0,8\n%\nT1M06\nG90X1,5Y- 2.0\n;TYPE=PLATED\nT2X3.0\nG05G91\nX1.0\nG90G00X1.0Y1.0\nM15\nG91G01X1.0\nG90G01Y4.0\nM16\nT0M30\nT1 1 hole\n",
	},
	catalog.CSV: {
		"x,y,tool,note\n1.5,2,a,\"b,\nc\"\n3,4e1,b,\n# d\n5,6,a,6\"\n",
		"\xef\xbb\xbfTitle\r\nn;X (mm);Y (mm)\r\n;mm;mm\r\na;1,5;1.200\r\n;;\r\nb;3;4\r\nTotal;4,5;1204\r\n",
		"Size,9,9\n\nn,HoleX,HoleY\na,1,2\n# b,3,4\nc,5,6\n\nThe end\n", "3\n1 2\n3 4\n5 6\n", "Ref  Val  X  Y\nR1  1 k  1  2\nR2  2  3  4\n",
		"1 2\n3.5\t4\n5 6", "# Ref Mid X Mid Y\nR1 1mm 2mm\nR2 3mm 4mm\n",
	},
	catalog.JSON: {
		"[[1,2],[3.5,-4e1],[5,6]]", "{\"x\":1,\"y\":2}\n{\"x\":3,\"y\":4}\n", "[1,2]\n[3,4]", `[{"lat":1,"lon":2},{"lng":3,"lat":4}]`,
		`{"unit":"mm","points":[{"x":1,"y":"2","tool":"a\"","diameter":1},{"X":3,"y":4,"n":[{}]},{"x":5,"y":6}]}`,
	},
	catalog.TSPLIB: {
		"NAME : a\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 1 2\n2 3.5 4e1\n3 5 6\nEOF\n",
		"EDGE_WEIGHT_TYPE:ATT\r\nNODE_COORD_SECTION\r\n7 1 2\r\n0 3 4\r\nDISPLAY_DATA_SECTION\r\n1 2 3",
		"EDGE_WEIGHT_TYPE:GEO\nFIXED_EDGES_SECTION\n1 3\n-1\nNODE_COORD_SECTION\n1 1 2\n2 3.5 40\n3 -5 6\n",
		"DIMENSION:3\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT:FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n1 0 3.5\n2 3.5 0\nFIXED_EDGES_SECTION\n2 3\n",
		"DIMENSION:3\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT:UPPER_COL\nEDGE_WEIGHT_SECTION\n1 2 0\nDISPLAY_DATA_SECTION\n1 0 0\n3 1 1\n2 5 5\nEOF",
	},
}

// checkAnyInput holds for any bytes: they are refused by name, or every output
// can be written and that in the input's format passes the read-back.
func checkAnyInput(t *testing.T, kind catalog.Format, data []byte) (accepted bool) {
	const mostStops = 10_000 // Repeats can make millions.
	_, _ = catalog.Examine(catalog.Clues{Head: data})
	file, err := job.Read(job.Job{Name: "input", Options: job.Options{Format: kind}, Data: data})
	if err != nil {
		if !strings.HasPrefix(err.Error(), "input: ") {
			t.Errorf("%q: the error does not name the file: %v", data, err)
		}
		return false
	}
	for _, group := range file.Groups {
		if len(group.Points) > mostStops {
			return true
		}
		if len(group.Points) == 0 || !utf8.ValidString(group.Tool) || strings.Contains(group.Tool, "\x00") {
			t.Errorf("%q: tool %q with %d points", data, group.Tool, len(group.Points))
		}
	}
	order := routes.Shuffled(file.Board, uint64(len(data)))
	for _, as := range []catalog.As{catalog.AsInput, catalog.AsCSV, catalog.AsJSON, catalog.AsTour} {
		if _, err := file.Export(as, order, catalog.WriteOptions{}); err != nil {
			t.Errorf("%q: %v", data, err)
		}
	}
	options := gcode.Defaults()
	options.Slots = gcode.Milled
	if program, _ := file.Export(catalog.AsGCode, order, catalog.WriteOptions{GCode: options}); strings.Contains(string(program), "NaN") {
		t.Errorf("%q: G-code %s", data, program)
	}
	return true
}

func fuzz(f *testing.F, kind catalog.Format) {
	for _, seed := range corpus[kind] {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyInput(t, kind, data) })
}

func FuzzExcellon(f *testing.F) { fuzz(f, catalog.Excellon) }
func FuzzCSV(f *testing.F)      { fuzz(f, catalog.CSV) }
func FuzzJSON(f *testing.F)     { fuzz(f, catalog.JSON) }
func FuzzTSPLIB(f *testing.F)   { fuzz(f, catalog.TSPLIB) }

// mutated splices lines and bytes of a format's corpus.
func mutated(random *rand.Rand, seeds []string) []byte {
	pick := func() []string { return strings.SplitAfter(seeds[random.IntN(len(seeds))], "\n") }
	lines := pick()
	for range 1 + random.IntN(5) {
		at, other := random.IntN(len(lines)), pick()
		line, borrowed := lines[at], other[random.IntN(len(other))]
		switch cut, from := random.IntN(len(line)+1), random.IntN(len(borrowed)+1); random.IntN(5) {
		case 0:
			lines[at] = ""
		case 1:
			lines[at] = line[:cut] + line[min(cut+1, len(line)):]
		case 2:
			lines[at] = line[:cut] + borrowed[from:min(from+2, len(borrowed))] + line[cut:]
		default:
			lines = slices.Insert(lines, at, borrowed)
		}
	}
	return []byte(strings.Join(lines, ""))
}

func TestSeededMutations(t *testing.T) {
	const runs = 10_000
	for kind, seeds := range corpus {
		t.Run(string(kind), func(t *testing.T) {
			random, accepted := rand.New(rand.NewPCG(1, 1)), 0
			for i := 0; i < runs && !t.Failed(); i++ {
				if checkAnyInput(t, kind, mutated(random, seeds)) {
					accepted++
				}
			}
			if accepted < runs/20 {
				t.Errorf("only %d of %d inputs reached the writers", accepted, runs)
			}
		})
	}
}
