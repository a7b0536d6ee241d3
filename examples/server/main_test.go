package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/matryer/is"
)

func TestAnswers(t *testing.T) {
	for body, want := range map[string]int{
		"<order><item quantity='2'>caf\xe9</item></order>": http.StatusOK,
		"<order><item quantity='two'/></order>":            http.StatusUnprocessableEntity,
		"<order>&</order>":                                 http.StatusBadRequest,
		"<!DOCTYPE order><order/>":                         http.StatusBadRequest,
		strings.Repeat("<a>", 33):                          http.StatusBadRequest,
		"<order>" + strings.Repeat("<item/>", 200_000):     http.StatusRequestEntityTooLarge,
	} {
		request, answer := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/xml; charset=iso-8859-1")
		takeOrder(answer, request)
		is.New(t).Equal(answer.Code, want)
		is.New(t).True(!strings.Contains(answer.Body.String(), "sax."))
	}
}
