package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// Access says who may use the API.
type Access struct {
	// Token is empty if none is needed.
	Token string
	// Hosts are names to answer to besides those of loopback. A server beyond loopback
	// that has none answers to any, as only the token lets a client in there.
	Hosts []string
}

// ErrNeedsToken refuses to serve a network without a token.
var ErrNeedsToken = errors.New("an address beyond loopback needs a token")

// CheckToken refuses a token that no header can carry. It does not quote it.
func (a Access) CheckToken() error {
	if strings.ContainsFunc(a.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return errors.New("use ASCII letters, digits and punctuation, without spaces")
	}
	return nil
}

const (
	apiPrefix = "/v1/"
	// The page loads only its own files. Any other answer may do nothing at all.
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
	dataPolicy = "default-src 'none'; frame-ancestors 'none'; sandbox"
)

// guard lets through only what comes from a program, or from the server's own page.
// The token is never a cookie, so no other site can make a browser send it.
func (s *server) guard(next http.Handler, isLoopback bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", dataPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		if err := s.Access.check(r, isLoopback); err != nil {
			s.refuse(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (a Access) check(r *http.Request, isLoopback bool) error {
	isAPI := strings.HasPrefix(r.URL.Path, apiPrefix)
	switch {
	case !a.answersTo(r.Host, isLoopback):
		return problemf(http.StatusForbidden, "the server does not answer to the Host %q: start it with --host to allow a name", r.Host)
	case hasOtherOrigin(r), isAPI && isFromOtherSite(r):
		return problemf(http.StatusForbidden, "a page of another origin may not use this server")
	case isAPI && !a.admits(r.Header.Get("Authorization")):
		return problemf(http.StatusUnauthorized, "send the server's token, as in Authorization: Bearer TOKEN")
	}
	return nil
}

// answersTo keeps out a site that has pointed its own name at this machine.
func (a Access) answersTo(host string, isLoopback bool) bool {
	name := (&url.URL{Host: host}).Hostname()
	address, _ := netip.ParseAddr(name)
	isName := func(allowed string) bool { return strings.EqualFold(allowed, name) }
	return address.IsLoopback() || isName("localhost") || slices.ContainsFunc(a.Hosts, isName) || !isLoopback && len(a.Hosts) == 0
}

func hasOtherOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	isOwn := func(scheme string) bool { return strings.EqualFold(origin, fmt.Sprintf("%s://%s", scheme, r.Host)) }
	// Behind a proxy that ends TLS, the page has https and the request has not.
	return origin != "" && !isOwn("https") && (r.TLS != nil || !isOwn("http"))
}

// isFromOtherSite also knows the requests for which a browser sends no Origin.
func isFromOtherSite(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none"
}

// admits compares hashes, so that the time does not even tell the token's length.
func (a Access) admits(authorization string) bool {
	if a.Token == "" {
		return true
	}
	scheme, token, _ := strings.Cut(authorization, " ")
	got, want := sha256.Sum256([]byte(strings.TrimSpace(token))), sha256.Sum256([]byte(a.Token))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}
