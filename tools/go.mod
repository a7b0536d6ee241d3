module github.com/saxifrage-xml/saxifrage/tools

go 1.26.0

require (
	github.com/beevik/etree v1.8.1
	github.com/muktihari/xmltokenizer v0.0.5
	github.com/orisano/gosax v1.1.4
	github.com/saxifrage-xml/saxifrage v0.0.0
)

require (
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/saxifrage-xml/saxifrage => ../
