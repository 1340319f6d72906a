package web

import (
	"errors"
	"net/http"
	"strings"
	"testing"
)

func TestAnotherSiteCanDoNothing(t *testing.T) {
	s := newSite(t, func(o *Options) { o.Access.Hosts = []string{"drill.test"} })
	const post = "POST /v1/jobs?name=a.csv"
	for _, header := range [][2]string{
		{"Origin", "https://other.test"},
		{"Origin", "null"},
		{"Origin", "http://127.0.0.1:1"},
		{"Origin", s.url + ".other.test"},
		{"Sec-Fetch-Site", "cross-site"},
		{"Sec-Fetch-Site", "same-site"},
		{"Host", "other.test"},
		{"Host", "localhost.other.test:8080"},
		{"Host", "127.0.0.1.other.test"},
	} {
		for _, line := range []string{post, "GET /v1/jobs", "OPTIONS /v1/jobs"} {
			refused := s.with(header[0], header[1]).do(line, square)
			refused.problem(http.StatusForbidden, "")
			expect(t, "CORS", refused.header.Get("Access-Control-Allow-Origin"), "")
		}
	}
	s.with("Host", "other.test").do("GET /", "").problem(http.StatusForbidden, "--host")
	s.Expect("select count(*) from hulltour.jobs", "0")

	s.with("Origin", s.url).with("Sec-Fetch-Site", "same-origin").do(post, square).is(http.StatusAccepted)
	s.with("Host", "Drill.test").with("Origin", "https://drill.test").do(post, square).is(http.StatusAccepted)
	s.with("Host", "[::1]:8080").do(post, square).is(http.StatusAccepted)
	linkedTo := s.with("Sec-Fetch-Site", "cross-site").do("GET /", "").is(http.StatusOK)
	expect(t, "the page's policy", linkedTo.header.Get("Content-Security-Policy"), pagePolicy)
}

func TestEveryRouteNeedsTheToken(t *testing.T) {
	const token = "s3cret-token"
	s := newSite(t, func(o *Options) { o.Access.Token = token })
	for _, r := range new(server).routes() {
		line := r.method + " " + strings.Replace(r.path, "{id}", strings.Repeat("0", 32), 1)
		for _, wrong := range []string{"", "Bearer", "Bearer s3cret", "Bearer " + token + "x", "Basic " + token, token} {
			refused := s.with("Authorization", wrong).do(line, "")
			refused.problem(http.StatusUnauthorized, "token")
			expect(t, "the challenge", refused.header.Get("WWW-Authenticate"), "Bearer")
		}
	}
	for _, detour := range []string{"//v1/status", "/x/../v1/status", "/%761/status"} {
		s.do("GET "+detour, "").is(http.StatusUnauthorized)
	}
	allowed := s.with("Authorization", "bearer "+token)
	allowed.do("GET /v1/status", "").is(http.StatusOK)
	allowed.with("Origin", "https://other.test").do("GET /v1/status", "").is(http.StatusForbidden)
	s.do("GET /openapi.json", "").is(http.StatusOK)
}

func TestNothingBeyondLoopbackIsOpenedWithoutAToken(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		if _, err := Listen(address, Access{}, nil); !errors.Is(err, ErrNeedsToken) {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestBeyondLoopbackAnyHostWillDoUnlessSomeAreNamed(t *testing.T) {
	expect(t, "none named", Access{}.answersTo("serve:8080", false), true)
	expect(t, "another named", Access{Hosts: []string{"drill.test"}}.answersTo("serve:8080", false), false)
}
