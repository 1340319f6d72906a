package report

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/browser"
)

const (
	names    = "#jobs tr[id] > td > button"
	pictured = `document.querySelector(".frame")?.ariaLabel`
)

func writePage(tb testing.TB, batch string, jobs []solved) string {
	results := make([]job.Result, len(jobs))
	for i := range jobs {
		results[i] = jobs[i].result
	}
	out, err := os.Create(filepath.Join(tb.TempDir(), "report.html"))
	must(tb, err)
	page, err := NewPage(out, batch, results, time.Now())
	must(tb, err)
	for _, s := range jobs {
		if s.file != nil {
			must(tb, page.Add(s.file, &s.result))
		} else if s.result.Status == job.Done {
			must(tb, page.AddProblem(s.result.ID, errors.New("<b>unreadable</b>")))
		}
	}
	must(tb, errors.Join(page.Close(), out.Close()))
	return out.Name()
}

// copies returns a batch of one job under many names.
func copies(s solved, count int) []solved {
	jobs := slices.Repeat([]solved{s}, count)
	for i := range jobs {
		jobs[i].result.Name = fmt.Sprintf("board-%d.drl", i)
		jobs[i].result.ID = job.Job{Name: jobs[i].result.Name}.ID()
	}
	return jobs
}

func TestReportInABrowser(t *testing.T) {
	shared := browser.Start(t)
	board, rows := example(t, "board.drl"), example(t, "three-rows.csv")
	broken := solveJob(t, "broken.csv", "x,y\n1,2\n3,oops\n", "")
	mixed := writePage(t, "rev-b", []solved{board, broken, solveJob(t, "small.drl", twoTools, "home=0,0"), rows})
	run := func(name, page string, test func(b browser.Tab)) {
		t.Run(name, func(t *testing.T) {
			b := shared.In(t)
			b.Open(page)
			b.Expect(browser.Shown(".picture > *"), "1")
			test(b)
			b.Expect(`performance.getEntriesByType("resource").length`, "0")
		})
	}

	run("totals and failures", mixed, func(b browser.Tab) {
		b.Paint("report")
		b.Expect(browser.Texts("#totals div:first-child *"), "Jobs|4|3 done, 1 failed")
		b.Expect(browser.Texts("#totals div:nth-child(2) b"), strconv.Itoa(board.result.Points+5+rows.result.Points))
		b.Expect(browser.Texts("#failures b")+`+ ": " +`+browser.Texts("#failures span"), string(broken.result.Error))
	})
	run("sorting is by value, with failures last", mixed, func(b browser.Tab) {
		b.Click("th:nth-child(3)")
		b.Expect(browser.Texts(names), "small.drl|three-rows.csv|board.drl|broken.csv")
		b.Click("th:nth-child(3)")
		b.Expect(browser.Texts(names), "board.drl|three-rows.csv|small.drl|broken.csv")
	})
	run("the filter finds a failure by its cause", mixed, func(b browser.Tab) {
		b.Click("#filter")
		b.Do(chromedp.KeyEvent("oops"))
		b.Expect(browser.Texts(names), "broken.csv")
	})
	run("a tool is switched off in both panels", mixed, func(b browser.Tab) {
		tools := len(board.result.Tours)
		b.Expect(browser.Shown(".travel, .cuts"), strconv.Itoa(4*tools))
		b.Click(".tools label:nth-child(2)")
		b.Expect(browser.Shown(".travel, .cuts"), strconv.Itoa(4*tools-4))
		b.Expect(browser.Shown(`[data-tool="1"]`), "0")
		b.Click(".tools label:nth-child(2)")
		b.Expect(browser.Shown(".travel, .cuts"), strconv.Itoa(4*tools))
	})
	run("both panels zoom", mixed, func(b browser.Tab) {
		const widths = `[...document.querySelectorAll(".panel")].map(p => p.viewBox.baseVal.width)`
		whole := b.Eval(widths)
		b.Click(".frame")
		b.Expect(widths+".map(w => (w / ["+whole+"][0]).toFixed(2))", "0.40,0.40")
		b.Paint("zoom")
		b.Click(".whole")
		b.Expect(widths, whole)
	})
	run("pictures open and close", mixed, func(b browser.Tab) {
		b.Click("tr.open button")
		b.Click("tr.done:last-child button")
		b.Expect(pictured, "Before: three-rows.csv")
		b.Paint("exact")
	})

	run("on a phone, nothing is cut off and the panels are stacked", mixed, func(b browser.Tab) {
		b.Resize(390, 1500, "dark")
		defer b.Resize(1280, 1100, "light")
		b.Expect(browser.Overflowing, "")
		b.Expect(`[...document.querySelectorAll(".frame")].map(f => f.clientWidth > 300)`, "true,true")
		b.Paint("report-phone")
	})

	const attack = `</script><img src=x onerror="document.title='hacked'"><script>=1+1`
	hostile := []solved{solveJob(t, attack, twoTools, ""), solveJob(t, attack, "x,y\n1,2\n<img>,2\n", "")}
	hostile[0].result.Warnings = []string{attack}
	run("names stay text", writePage(t, attack, hostile), func(b browser.Tab) {
		b.Expect(browser.Texts("h1 b, #failures b, .warning"), attack+"|"+attack+"|"+attack)
		b.Expect(pictured, "Before: "+attack)
		b.Expect(browser.Texts(names), attack+"|"+attack)
		b.Expect(`document.images.length`, "0")
	})
	run("a job that cannot be drawn says why", writePage(t, "b", []solved{{result: board.result}}), func(b browser.Tab) {
		b.Expect(browser.Texts(".picture p"), "<b>unreadable</b>")
	})
	run("a batch of 10,000", writePage(t, "large", copies(solveJob(t, "a.drl", twoTools, ""), 10_000)), func(b browser.Tab) {
		b.Click("#next")
		b.Expect(browser.Texts("#range"), "101–200 of 10000")
		b.Click("th")
		b.Click("th")
		b.Expect(browser.Texts("tr:first-child > td > button"), "board-9999.drl")
		b.Expect(browser.Shown(names), "100")
		b.Click("#filter")
		b.Do(chromedp.KeyEvent("-7654"))
		b.Expect(browser.Texts(names), "board-7654.drl")
		b.Click(names)
		b.Expect(pictured, "Before: board-7654.drl")
	})
}

// BenchmarkOpen times Chromium from navigation to the painted page. The example
// board by itself is the baseline.
func BenchmarkOpen(b *testing.B) {
	shared, board := browser.Start(b), example(b, "board.drl")
	writeSVG := func(s solved) string {
		path := filepath.Join(b.TempDir(), "picture.svg")
		must(b, os.WriteFile(path, SVG(s.file, &s.result), 0o666))
		return path
	}
	for _, c := range []struct{ name, path string }{
		{"svg-board", writeSVG(board)},
		{"svg-100000-points", writeSVG(scattered(b, 100_000))},
		{"report-10000-boards", writePage(b, "large", different(board, 10_000))},
	} {
		b.Run(c.name, func(b *testing.B) {
			tab := shared.In(b)
			for b.Loop() {
				tab.Open(c.path)
				tab.Expect(browser.Shown(".panel"), "2")
				tab.Paint(c.name)
			}
			info, err := os.Stat(c.path)
			must(b, err)
			b.ReportMetric(float64(info.Size())/1e6, "MB")
		})
	}
}

// different is copies with each board stretched a little, as equal pictures
// would compress better than real ones.
func different(s solved, count int) []solved {
	const variants = 100 // more than fit in one bundle
	jobs := copies(s, count)
	for i := range jobs {
		if i >= variants {
			jobs[i].file = jobs[i%variants].file
			continue
		}
		file, board := *s.file, *s.file.Board
		file.Board, board.Groups = &board, slices.Clone(board.Groups)
		for g := range board.Groups {
			points := slices.Clone(board.Groups[g].Points)
			for k := range points {
				points[k].X *= 1 + float64(i)/variants
				points[k].Y *= 2 - float64(i)/variants
			}
			board.Groups[g].Points = points
		}
		jobs[i].file = &file
	}
	return jobs
}
