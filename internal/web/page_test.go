package web

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/testkit/browser"
	"github.com/hulltour/hulltour/internal/testkit/rig"
)

// visitor is someone at the page.
type visitor struct {
	browser.Tab
	*site
	downloads string
}

func visit(tab browser.Tab, s *site) visitor {
	v := visitor{Tab: tab.In(s.tb), site: s, downloads: s.tb.TempDir()}
	get(chromedp.Call(tab.Context(), cdpbrowser.SetDownloadBehavior,
		cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: v.downloads}))(s.tb)
	v.Resize(1280, 1100, "light")
	v.Do(chromedp.Navigate(s.url))
	return v
}

func (v visitor) sees(selector, texts string) {
	v.tb.Helper()
	v.Expect(browser.Texts(selector), texts)
}

func (v visitor) seesShown(selector string, want bool) {
	v.tb.Helper()
	v.Expect("Boolean(document.querySelector("+strconv.Quote(selector)+")?.checkVisibility())", fmt.Sprint(want))
}

func (v visitor) press(selector string) {
	v.tb.Helper()
	v.seesShown(selector, true)
	v.Click(selector)
}

// tabTo moves the focus with the keyboard alone, and then presses keys.
func (v visitor) tabTo(selector, keys string) {
	v.tb.Helper()
	const mostStops = 100
	v.seesShown(selector, true)
	for range mostStops {
		if v.Eval("document.activeElement.matches("+strconv.Quote(selector)+")") == "true" {
			v.Do(chromedp.KeyEvent(keys))
			return
		}
		v.Do(chromedp.KeyEvent(kb.Tab))
	}
	v.tb.Fatalf("the keyboard does not reach %s", selector)
}

func (v visitor) choose(field, path string) {
	v.seesShown("main", true)
	v.Do(chromedp.SetUploadFiles(chromedp.CSS(field), []string{path}))
}

func (v visitor) drop(name, content string) {
	v.seesShown("main", true)
	v.Eval(fmt.Sprintf(`(dataTransfer => { dataTransfer.items.add(new File([%q], %q)); `+
		`document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true})) })(new DataTransfer())`, content, name))
}

func (v visitor) downloaded(name string) string {
	v.tb.Helper()
	var content []byte
	arrived := func() bool {
		content, _ = os.ReadFile(filepath.Join(v.downloads, name))
		return len(content) > 0
	}
	if !rig.Eventually(arrived) {
		v.tb.Fatalf("%s was not downloaded", name)
	}
	return string(content)
}

// output is what the API gives for the job that is open.
func (v visitor) output(query string) string {
	return v.do("GET /v1/jobs/"+v.Eval("location.hash.slice(1)")+"/output?"+query, "").is(http.StatusOK).body
}

const zoomed = `[...document.querySelectorAll("#picture .panel")].map(p => Math.round(p.viewBox.baseVal.width))`

func TestThePageInABrowser(t *testing.T) {
	tab := browser.Start(t)
	run := func(name string, solve rig.Solver, test func(t *testing.T, v visitor), adjust ...func(*Options)) {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, adjust...)
			s.StartWorker("bench-1", solve)
			v := visit(tab, s)
			test(t, v)
			v.Expect(`performance.getEntriesByType("resource").filter(r => !r.name.startsWith(location.origin)).length`, "0")
			v.Do(chromedp.Navigate("about:blank"))
		})
	}

	run("from a zip to G-code by keyboard, with a token", nil, func(t *testing.T, v visitor) {
		v.site = v.with("Authorization", "Bearer open-sesame")
		v.tabTo("[name=token]", "wrong"+kb.Enter)
		v.sees("#sign-in .problem", "That is not this server's token.")
		v.Do(chromedp.KeyEvent(strings.Repeat(kb.Backspace, len("wrong")) + "open-sesame" + kb.Enter))
		v.tabTo("#file", "")
		v.tabTo("#machine", "desktop")
		v.choose("#file", inCheckout(t, "docs/fab.zip"))
		v.sees("#uploaded button", "blinker.drd|blinker-pos.csv")
		v.tabTo("#gcode-settings summary", kb.Enter)
		v.tabTo("[name=depth]", "deep"+kb.Enter)
		v.Expect(`document.querySelector("[aria-invalid=true]")?.name`, "depth")
		v.Do(chromedp.KeyEvent(kb.End + strings.Repeat(kb.Backspace, len("deep")) + "2.5" + kb.Enter))
		program := v.downloaded("blinker.ngc")
		expect(t, "the program", program, v.output("as=gcode&depth=2.5"))
		expect(t, "it is for GRBL", program, v.output("as=gcode&depth=2.5&dialect=grbl"))
		v.tabTo("#get-file", kb.Enter)
		expect(t, "the file", v.downloaded("blinker.drd"), v.output(""))

		whole := v.Eval(zoomed)
		v.tabTo("#picture .frame", "+"+kb.ArrowRight)
		v.Expect(zoomed+".map(w => (w / ["+whole+"][0]).toFixed(1))", "0.4,0.4")
		v.Do(chromedp.KeyEvent("0"))
		v.Expect(zoomed, whole)

		v.tabTo("#uploaded button:last-child", kb.Enter)
		v.sees("#job-name", "fab.zip/blinker-pos.csv")
		v.seesShown("#get-file", true)
		v.seesShown("#get-gcode", false)
		expect(t, "cookies", v.Eval("document.cookie"), "")
	}, func(o *Options) { o.Access.Token = "open-sesame" })

	run("a board's figures, wide and narrow, light and dark", nil, func(t *testing.T, v visitor) {
		v.tabTo("#machine", "My own")
		v.choose("#profile", inCheckout(t, "internal/machine/examples/desktop-grbl.toml"))
		v.choose("#file", inCheckout(t, "examples/board.drl"))
		v.seesShown("#get-gcode", true)
		solved := decode[page](v.do("GET /v1/jobs", "")).Jobs[0]
		v.sees("#figures div:nth-child(2) b", fmt.Sprintf("%.1f%%", 100**solved.Saved))
		saved := int(solved.InputMachineSeconds - solved.MachineSeconds + 0.5)
		v.sees("#figures div:nth-child(3) b", fmt.Sprintf("%dm%02ds", saved/60, saved%60))
		v.Expect(`parseFloat(document.querySelector("#figures b").textContent).toFixed(1)`, fmt.Sprintf("%.1f", solved.Size().X))
		v.Expect(`document.querySelectorAll("#tours tbody tr").length`, fmt.Sprint(len(solved.Tours)))
		v.sees("#jobs .status", "done")
		v.Paint("page")
		v.Click(".tools label:nth-child(2)")
		v.Expect(browser.Shown(`[data-tool="1"]`), "0")
		const background = "getComputedStyle(document.body).backgroundColor"
		light := v.Eval(background)
		v.Resize(390, 2200, "dark")
		v.Click("#upload summary")
		v.Expect(browser.Overflowing, "")
		expect(t, "the dark page is as the light", v.Eval(background) == light, false)
		v.Paint("page-phone")
	})

	run("the user picks a number format", nil, func(t *testing.T, v visitor) {
		v.drop("old.drl", doubtful)
		v.seesShown("#get-file", true)
		v.seesShown("#get-gcode", false)
		v.sees("#candidates button:nth-child(-n+2) b", "254 × 127 mm|25.4 × 12.7 mm")
		v.Paint("page-doubt")
		v.press("#candidates button:nth-child(2)")
		v.sees("#figures div:first-child b", "25.4 × 12.7 mm")
		v.press("#get-gcode")
		expect(t, "the chosen scale", strings.Contains(v.downloaded("old.ngc"), "X27.94"), true)
	})

	solve, letGo := held()
	run("the queue is live, and its jobs are cancelled and retried", solve, func(t *testing.T, v visitor) {
		v.drop("a.csv", square)
		v.sees("#job-status", "running")
		v.sees("#solving p", "T1 · best so far 125 mm · gap ≤ 25.00% · about 3s left")
		v.sees("#workers li > span", "bench-1|alive")
		v.Paint("page-solving")
		v.press("#job-action")
		v.sees("#job-status, #batches small", "cancelled|1 cancelled")
		letGo()
		v.press("#batches .actions button:last-child")
		v.sees("#job-status, #batches small", "done|1 done")

		var members []string
		for i := range 13 {
			members = append(members, fmt.Sprint(i, ".csv"), square)
		}
		v.submit("name=p.zip&batch=night", zipOf(t, members...), http.StatusAccepted)
		v.sees("#batches small", "13 done|1 done")
		v.press("#batches .link")
		v.sees("#jobs-title", "Jobs of night")
		v.press("#jobs .older")
		v.sees("#jobs .link", "p.zip/0.csv")
	}, func(o *Options) {
		o.Progress = func(job.ID) (job.Progress, bool) {
			return job.Progress{Tool: "T1", Length: 125, LowerBound: 100, Unit: "mm", Left: 3 * time.Second}, true
		}
	})

	run("names and reasons stay text", nil, func(t *testing.T, v visitor) {
		const attack = `<img src=x onerror="document.title='hacked'">`
		v.submit("wait=true&name="+url.QueryEscape(attack)+"&batch="+url.QueryEscape(attack), "x,y\n1,2\n<img>,2\n", http.StatusOK)
		v.sees("#batches .link, #jobs .link", attack+"|"+attack)
		v.press("#jobs .link")
		v.sees("#job-name", attack)
		v.Expect(`[...document.querySelectorAll("#job-error, #jobs small")].map(e => /line 3.*<img>/.test(e.textContent))`, "true,true")
		v.drop(attack+".csv", square)
		v.seesShown("#picture .frame", true)
		v.Expect(`document.images.length + document.title`, "0hulltour")
	})

	run("a board of 100,000 holes", nil, func(t *testing.T, v visitor) {
		path := filepath.Join(t.TempDir(), "large.drl")
		must(t, os.WriteFile(path, []byte(scatteredBoard(100_000)), 0o666))
		v.tabTo("#upload summary", kb.Enter)
		v.tabTo("[name=time-limit]", "500ms")
		v.choose("#file", path)
		v.sees("#figures div:first-child p", "100,000 points · mm:3.3:TZ")
		v.seesShown("#picture .frame", true)
		v.Paint("page-large")
		whole := v.Eval(zoomed)
		v.Click("#picture .frame")
		v.Click("#picture .frame")
		v.Expect(zoomed+".map(w => (w / ["+whole+"][0]).toFixed(2))", "0.16,0.16")
		v.Paint("page-large-zoomed")
	})
}

func scatteredBoard(holes int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var board strings.Builder
	board.WriteString("M48\nMETRIC,TZ\nT1C0.3\n%\nT1\n")
	for range holes {
		fmt.Fprintf(&board, "X%.3fY%.3f\n", 500*random.Float64(), 400*random.Float64())
	}
	return board.String() + "M30\n"
}
