package commands

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/testkit/services"
	"github.com/hulltour/hulltour/internal/testkit/shareddata"
)

// serveEmbedded starts hulltour serve with nothing configured, and returns its URL.
func serveEmbedded(t *testing.T) string {
	services.NeedPostgres(t)
	server := exec.Command(filepath.Join(binDir, "hulltour"), "serve", "--addr", "127.0.0.1:0")
	server.Env = []string{"HULLTOUR_DATA_DIR=" + t.TempDir(), "PATH=" + os.Getenv("PATH")}
	output, err := server.StdoutPipe()
	must(t, err)
	must(t, server.Start())
	t.Cleanup(func() {
		must(t, server.Process.Signal(os.Interrupt))
		must(t, server.Wait())
	})
	line, err := bufio.NewReader(output).ReadString('\n')
	must(t, err)
	return strings.TrimPrefix(strings.TrimSpace(line), "serving on ")
}

func TestTheManualsClientsGetTheGCodeOfReorder(t *testing.T) {
	for _, program := range []string{"sh", "curl", "jq", "python3"} {
		if _, err := exec.LookPath(program); err != nil {
			shareddata.Missing(t, "there is no "+program)
		}
	}
	root, dir := shareddata.ModuleRoot(t), t.TempDir()
	for _, folder := range []string{"docs", "examples"} {
		must(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	run := func(program string, arguments ...string) string {
		cmd := exec.Command(program, arguments...)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "no_proxy=127.0.0.1")
		cmd.Stderr = t.Output()
		output, err := cmd.Output()
		must(t, err)
		return string(output)
	}
	url := serveEmbedded(t)
	for _, c := range []struct{ page, language, interpreter, written, reorder string }{
		{"README.md", "sh", "sh", "board.ngc", "docs/fab.zip --machine desktop-grbl"},
		{"docs/http.md", "sh", "sh", "board.ngc", "docs/fab.zip --machine desktop-grbl"},
		{"docs/http.md", "python", "python3", "example.ngc", "examples/board.drl"},
	} {
		page, err := os.ReadFile(filepath.Join(root, c.page))
		must(t, err)
		for _, block := range blocks(string(page), c.language) {
			if strings.Contains(block, "/v1/jobs") {
				run(c.interpreter, "-c", strings.ReplaceAll(block, "http://127.0.0.1:8080", url))
			}
		}
		got, err := os.ReadFile(filepath.Join(dir, c.written))
		must(t, err)
		must(t, os.Remove(filepath.Join(dir, c.written)))
		want := run(filepath.Join(binDir, "hulltour"), strings.Fields("reorder --quiet --as gcode --out - "+c.reorder)...)
		if want == "" || string(got) != want {
			t.Errorf("the %s of %s gets another program than reorder writes:\n%s", c.language, c.page, got)
		}
	}
}
