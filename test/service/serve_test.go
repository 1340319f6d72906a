//go:build unix

package service

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// borrowCertificate writes that of a test server for loopback, and returns a client that trusts it.
func borrowCertificate(t *testing.T) (certificateFile, keyFile string, client *http.Client) {
	lender := httptest.NewTLSServer(nil)
	t.Cleanup(lender.Close)
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	write := func(kind string, content []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	return write("CERTIFICATE", lender.Certificate().Raw), write("PRIVATE KEY", key), lender.Client()
}

func TestServeJoinsAFleetOverTLSAndAnswersBeforeItEnds(t *testing.T) {
	const token = "a-token-that-no-log-may-show"
	r, env := newRig(t)
	certificate, key, client := borrowCertificate(t)
	server, url := env.With("HULLTOUR_API_TOKEN="+token, "HULLTOUR_LOG_LEVEL=debug").Serve(t, "--tls-cert", certificate, "--tls-key", key)
	post := func(bearer string) (status int, jobs []line) {
		request, _ := http.NewRequest(http.MethodPost, url+"/v1/jobs?name=a.csv&wait=true", strings.NewReader("0,0\n3,4\n3,0\n0,4\n"))
		request.Header.Set("Authorization", "Bearer "+bearer)
		response, err := client.Do(request)
		if err != nil {
			t.Error(err)
			return 0, nil
		}
		defer response.Body.Close()
		var answer struct{ Jobs []line }
		if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
			t.Error(err)
		}
		return response.StatusCode, answer.Jobs
	}
	if status, _ := post(token + "x"); status != http.StatusUnauthorized {
		t.Errorf("a wrong token gets %d", status)
	}

	answered := make(chan []line)
	go func() {
		_, jobs := post(token)
		answered <- jobs
	}()
	r.Await(byStatus, "queued 1")
	server.Send(syscall.SIGTERM)
	env.Start(t, "worker")
	if jobs := <-answered; len(jobs) != 1 || jobs[0].Status != "done" || jobs[0].Length != 14 {
		t.Errorf("got %+v, want a tour of 14", jobs)
	}
	if status := server.Wait(); status != 0 || strings.Contains(server.Stderr()+server.Stdout(), token) {
		t.Errorf("exit status %d, and the log:\n%s", status, server.Stderr())
	}
}
