module github.com/saxifrage-xml/saxifrage

go 1.26.0

require (
	github.com/klauspost/compress v1.21.0
	github.com/matryer/is v1.4.1
	github.com/mikelolasagasti/xz v1.0.1
	golang.org/x/sys v0.50.0
	golang.org/x/text v0.44.0
)

require github.com/urfave/cli/v3 v3.14.0

require golang.org/x/term v0.48.0
