// Package browser drives headless Chromium for tests.
package browser

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

var screenshots = flag.String("screenshots", "", "save what the browser shows in this folder")

// Tab is a tab of headless Chromium.
type Tab struct {
	tb  testing.TB
	ctx context.Context
}

// Start starts a browser that ends with the test.
func Start(tb testing.TB) Tab {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && path == "" {
			path = found
		}
	}
	if path == "" {
		shareddata.Missing(tb, "Chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WindowSize(1280, 1100), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopWaiting := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tb.Cleanup(func() { closeTab(); stopBrowser(); stopWaiting() })
	must(tb, chromedp.Do(ctx))
	return Tab{tb, ctx}
}

// In returns the same tab for a subtest.
func (b Tab) In(tb testing.TB) Tab { return Tab{tb, b.ctx} }

// Context is for commands of the DevTools protocol.
func (b Tab) Context() context.Context { return b.ctx }

// Do runs actions.
func (b Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.tb.Helper()
	must(b.tb, chromedp.Do(b.ctx, actions...))
}

// Open loads a file.
func (b Tab) Open(path string) {
	b.tb.Helper()
	b.Do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()))
}

// Eval returns the value of an expression as text.
func (b Tab) Eval(expression string) string {
	b.tb.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	must(b.tb, err)
	return value
}

// Expect waits until an expression has a value.
func (b Tab) Expect(expression, want string) {
	b.tb.Helper()
	for deadline := time.Now().Add(30 * time.Second); b.Eval(expression) != want; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.tb.Fatalf("%s\n got: %s\nwant: %s", expression, b.Eval(expression), want)
		}
	}
}

// Click uses the mouse, on the middle of the first element that a selector finds.
func (b Tab) Click(selector string) {
	b.tb.Helper()
	var x, y float64
	_, err := fmt.Sscan(b.Eval(`(e => { e.scrollIntoView({block: "nearest"}); const r = e.getBoundingClientRect(); `+
		`return (r.x + r.width / 2) + " " + (r.y + r.height / 2) })(document.querySelector(`+strconv.Quote(selector)+`))`), &x, &y)
	must(b.tb, err)
	b.Do(chromedp.MouseClickXY(x, y))
}

// Paint waits until the page has been painted, and saves it if asked to.
func (b Tab) Paint(name string) {
	b.tb.Helper()
	image, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	must(b.tb, err)
	if *screenshots != "" {
		must(b.tb, os.WriteFile(filepath.Join(*screenshots, name+".png"), image, 0o666))
	}
}

// Texts is an expression for the texts of the elements that a selector finds.
func Texts(selector string) string {
	return "[...document.querySelectorAll(" + strconv.Quote(selector) + ")].map(e => e.textContent.trim()).join('|')"
}

// Shown is an expression that counts the elements of a selector that are displayed.
func Shown(selector string) string {
	return "[...document.querySelectorAll(" + strconv.Quote(selector) + ")].filter(e => getComputedStyle(e).display != 'none').length"
}

// Resize sets the size of the window's content, and its colour scheme: light or dark.
func (b Tab) Resize(width, height int64, scheme string) {
	b.tb.Helper()
	b.Do(chromedp.EmulateViewport(width, height))
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	must(b.tb, err)
}

// Overflowing is an expression that lists the visible elements that reach beyond the window's width.
const Overflowing = `[...document.querySelectorAll("body *:not(svg *)")]` +
	`.filter(e => e.checkVisibility() && e.getBoundingClientRect().right > document.documentElement.clientWidth).map(e => e.tagName + "." + e.className)`

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
