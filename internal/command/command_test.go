package command

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hulltour/hulltour/internal/app"
	"github.com/hulltour/hulltour/internal/job"
	"github.com/hulltour/hulltour/internal/panics"
)

func TestErrorsBecomeStatusesAndLines(t *testing.T) {
	down := &app.UnreachableError{Variable: "URL", Cause: errors.New("down")}
	for _, c := range []struct {
		program Program
		err     error
		status  exitStatus
		stderr  string
	}{
		{Hulltour, nil, exitOK, ""},
		{Hulltour, errShown, exitFailed, ""},
		{Hulltour, errors.New("one\ntwo\r"), exitFailed, "hulltour: one\nhulltour: two\\r\n"},
		{Submit, usagef("no"), exitUsage, "submit: no (see it --help)\n"},
		{Submit, fmt.Errorf("wait: %w", down), exitUnreachable, "submit: wait: down\nsubmit: check URL, and that the server is up\n"},
		{Hulltour, &app.EmptyBatchError{Batch: "b"}, exitFailed, "hulltour: batch \"b\" has no jobs; hulltour sql 'table batches' lists the batches\n"},
		// Advice is spelt as the user calls the commands, and the user's own text is not.
		{Results, &app.EmptyBatchError{Batch: "hulltour list"}, exitFailed, "results: batch \"hulltour list\" has no jobs; results sql 'table batches' lists the batches\n"},
	} {
		var stderr strings.Builder
		status := (&console{program: c.program, stderr: &stderr}).conclude("it", c.err)
		if status != c.status || stderr.String() != c.stderr {
			t.Errorf("%v: got %d and %q, want %d and %q", c.err, status, &stderr, c.status, c.stderr)
		}
	}
}

func TestAFlagMayHaveOneDashButValuesAndFilesStayAsTheyAre(t *testing.T) {
	root := (&console{program: Hulltour}).tree()
	for given, want := range map[string]string{
		"submit out -wait -batch -out - -out=o -- -wait": "submit out --wait --batch -out - --out=o -- -wait",
		"reorder -o -json -o./x -o- -q --home -1,2":      "reorder -o -json -o./x -o- -q --home -1,2",
		"help list": "list --help",
	} {
		if got := strings.Join(normalise(root, strings.Fields(given)), " "); got != want {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}

func TestEveryHelpEndsInExamples(t *testing.T) {
	for _, cmd := range (&console{program: Hulltour}).tree().Commands() {
		var stdout strings.Builder
		status := (&console{program: Hulltour, stdout: &stdout}).run(t.Context(), []string{cmd.Name(), "--help"})
		sections := strings.Split(stdout.String(), "\n\n")
		last := sections[len(sections)-1]
		if status != exitOK || !strings.HasPrefix(last, "Examples:\n") || !strings.Contains(last, "hulltour "+cmd.Name()) {
			t.Errorf("%s: status %d, and help ends in %q", cmd.Name(), status, last)
		}
	}
}

func TestAPanicIsShownWithItsStack(t *testing.T) {
	var stderr strings.Builder
	caught := panics.Catch(func() { panic("oops") })
	(&console{program: Hulltour, stderr: &stderr}).printTrouble(&app.Outcome{Result: job.Job{}.Fail(caught)})
	if !strings.Contains(stderr.String(), "oops") || !strings.Contains(stderr.String(), "command_test.go") {
		t.Errorf("got %s", &stderr)
	}
}
