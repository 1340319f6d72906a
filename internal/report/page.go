package report

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"strings"
	"time"

	"github.com/hulltour/hulltour/internal/format"
	"github.com/hulltour/hulltour/internal/human"
	"github.com/hulltour/hulltour/internal/job"
)

// What a page needs to show a Card.
var (
	//go:embed shared.css
	SharedStyle string
	//go:embed viewer.js
	ViewerScript string
)

var (
	//go:embed page.html
	layout embed.FS
	//go:embed page.css
	tableStyle string
	//go:embed page.js
	tableScript string
)

// script has the line ends that a browser hashes, whatever the checkout's are.
func script() string { return strings.ReplaceAll(ViewerScript+tableScript, "\r\n", "\n") }

var pageTemplate = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"text":          human.Text,
	"length":        human.Length[format.Unit],
	"share":         human.Share,
	"percent":       human.Percent,
	"gap":           human.Gap,
	"seconds":       human.Seconds,
	"count":         human.Count[int],
	"thousands":     human.Thousands,
	"machineSaving": human.MachineSaving,
	"machineParts":  human.MachineParts,
	"minutes":       human.Minutes,
	"rawGap":        rawGap,
	"cause":         cause,
}).ParseFS(layout, "page.html"))

// cause is a job's error without the name that it begins with.
func cause(r job.Result) string { return human.Text(strings.TrimPrefix(string(r.Error), r.Name+": ")) }

// rawGap is what the gap's column is sorted by: an unknown gap is the worst.
func rawGap(r job.Result) float64 {
	switch {
	case r.Optimal:
		return 0
	case r.LowerBound <= 0:
		return 1e300
	}
	return r.Length/r.LowerBound - 1
}

const (
	// rowsPerPage is how many jobs the table shows at once.
	rowsPerPage = 100
	// bundleBytes of pictures are compressed together, and unpacked together
	// when one of them is opened.
	bundleBytes = 512 << 10
)

// Page writes a batch's report: first its totals and table, then the pictures
// one by one. It needs no other file and no network.
type Page struct {
	out *bufio.Writer
	// bundle has a line of JSON for each of the pictures in ids.
	bundle bytes.Buffer
	ids    []byte
}

// bundled is what the page's script is told of a job.
type bundled struct {
	Card *Card `json:"card,omitempty"`
	// Problem says why there is no card.
	Problem string `json:"problem,omitempty"`
}

// NewPage writes all but the pictures. The results need no tours.
func NewPage(w io.Writer, batch string, results []job.Result, now time.Time) (*Page, error) {
	var totals human.Totals
	var failures []job.Result
	for _, result := range results {
		if totals.Add(result); result.Status == job.Failed {
			failures = append(failures, result)
		}
	}
	scriptHash := sha256.Sum256([]byte(script()))
	p := &Page{out: bufio.NewWriter(w)}
	return p, pageTemplate.Execute(p.out, struct {
		Batch, Made, ScriptHash string
		Totals                  *human.Totals
		Jobs, Failures          []job.Result
		RowsPerPage             int
		Style                   template.CSS
	}{
		batch, now.Format("2006-01-02 15:04 MST"), base64.StdEncoding.EncodeToString(scriptHash[:]),
		&totals, results, failures, rowsPerPage, template.CSS(SharedStyle + tableStyle),
	})
}

// Add adds a job's picture. The result's routes must have passed file.Check.
func (p *Page) Add(file *job.File, result *job.Result) error {
	return p.add(result.ID, bundled{Card: new(NewCard(file, result))})
}

// AddProblem says in a picture's place why there is none.
func (p *Page) AddProblem(id job.ID, problem error) error {
	return p.add(id, bundled{Problem: human.Text(problem.Error())})
}

func (p *Page) add(id job.ID, picture bundled) error {
	encoder := json.NewEncoder(&p.bundle)
	encoder.SetEscapeHTML(false) // it is written in base64
	if err := encoder.Encode(picture); err != nil {
		return err
	}
	if p.ids = fmt.Appendf(p.ids, "%s ", id); p.bundle.Len() < bundleBytes {
		return nil
	}
	return p.writeBundle()
}

func (p *Page) writeBundle() error {
	if len(p.ids) == 0 {
		return nil
	}
	fmt.Fprintf(p.out, `<script type="application/gzip" data-jobs="%s">`, bytes.TrimSpace(p.ids))
	encoded := base64.NewEncoder(base64.StdEncoding, p.out)
	packed := gzip.NewWriter(encoded)
	// The buffered writer keeps the first error, and returns it below.
	_, _ = p.bundle.WriteTo(packed)
	_, _ = packed.Close(), encoded.Close()
	p.ids = p.ids[:0]
	_, err := p.out.WriteString("</script>\n")
	return err
}

// Close ends the page.
func (p *Page) Close() error {
	if err := p.writeBundle(); err != nil {
		return err
	}
	fmt.Fprintf(p.out, "<script>%s</script>\n</body>\n</html>\n", script())
	return p.out.Flush()
}
