package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/matryer/is"
)

func TestAnswers(t *testing.T) {
	h, err := newHandler()
	is.New(t).NoErr(err)
	for amount, want := range map[string]string{
		"2.50":  "total 2.50\n",
		"2.505": `1:99: <Amount> is "2.505"; expected at most 2 digits after the point (fractionDigits)` + "\n",
	} {
		body := `<Invoice xmlns="urn:example:invoice" currency="EUR"><IssueDate>2026-12-24</IssueDate><Line><Item/><Amount>` + amount + `</Amount></Line></Invoice>`
		answer := httptest.NewRecorder()
		h.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
		is.New(t).Equal(answer.Body.String(), want)
	}
}
