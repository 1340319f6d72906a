package commands

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/testkit/services"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

func TestEveryDocumentedQueryIsInAScript(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(shareddata.ModuleRoot(t), "docs", "sql.md"))
	must(t, err)
	script, err := os.ReadFile("testdata/sql_page.txtar")
	must(t, err)
	if documented, run := len(blocks(string(page), "sql")), bytes.Count(script, []byte("\nsnippet ")); documented != run {
		t.Errorf("the page has %d blocks of SQL, and the script runs %d", documented, run)
	}
}

var (
	runsOurs = regexp.MustCompile(`(?m)^(go run \./cmd/)?(hulltour|submit|results)\b`)
	// needsMore marks blocks that set up a fleet, which would not end by themselves.
	needsMore = regexp.MustCompile(`(?m)^(docker|export HULLTOUR_|(go run \./cmd/)?(hulltour )?(worker|serve)|source )`)
)

// TestTheManualsCommandsRun runs a page's shell blocks in order, each line of
// which must succeed. Of "go" commands only "go run" is kept, with the built command.
func TestTheManualsCommandsRun(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		shareddata.Missing(t, "there is no sh")
	}
	dir := t.TempDir()
	for _, name := range []string{"README.md", "docs/commands.md", "docs/machines.md"} {
		page, err := os.ReadFile(filepath.Join(shareddata.ModuleRoot(t), name))
		must(t, err)
		chosen := slices.DeleteFunc(blocks(string(page), "sh"), func(b string) bool { return !runsOurs.MatchString(b) || needsMore.MatchString(b) })
		if len(chosen) == 0 {
			t.Errorf("%s has no commands", name)
		}
		shell := strings.ReplaceAll(strings.Join(chosen, ""), "go run ./cmd/", "")
		shell = regexp.MustCompile(`(?m)^(go|git|cd|sudo) .*$`).ReplaceAllString(shell, "")
		script := "mkdir docs\ncp $DOCS/fab.zip docs\nexec sh -ex page.sh\n-- page.sh --\n" + shell
		must(t, os.WriteFile(filepath.Join(dir, strings.TrimSuffix(filepath.Base(name), ".md")+".txtar"), []byte(script), 0o666))
	}
	runScripts(t, dir)
}

// duration matches the one thing in the tutorial's output that differs from run to run.
var duration = regexp.MustCompile(`<?[\d.]+m?s\b`)

func TestTheTutorialShowsRealOutput(t *testing.T) {
	services.NeedPostgres(t)
	root, dir := shareddata.ModuleRoot(t), t.TempDir()
	page, err := os.ReadFile(filepath.Join(root, "docs", "tutorial.md"))
	must(t, err)
	for _, folder := range []string{"docs", "examples"} {
		must(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	steady := func(text string) []string { return strings.Fields(duration.ReplaceAllString(text, "TIME")) }
	steps := strings.Split("\n"+strings.Join(blocks(string(page), "console"), ""), "\n$ ")[1:]
	if len(steps) == 0 {
		t.Fatal("the tutorial has no commands")
	}
	env := []string{"HULLTOUR_DATA_DIR=" + t.TempDir(), "PATH=" + binDir + string(os.PathListSeparator) + os.Getenv("PATH")}
	for _, step := range steps {
		line, want, _ := strings.Cut(step, "\n")
		cmd := exec.Command("sh", "-c", line)
		cmd.Dir = dir
		cmd.Env = env
		got, err := cmd.CombinedOutput()
		if err != nil || !slices.Equal(steady(string(got)), steady(want)) {
			t.Errorf("%s: got %v and\n%s", line, err, got)
		}
	}
}
