package records_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleEach() {
	const shop = `<shop><name>Corner</name><shelf id="a"><price>2.50</price></shelf></shop>`
	for record, err := range records.Each(sax.NewReader(strings.NewReader(shop)), "/shop/name", "//price") {
		if err != nil {
			log.Fatal(err)
		}
		text, err := record.Text()
		parent := record.Ancestors()[len(record.Ancestors())-1]
		fmt.Println(record.Path, parent.Name, text, err)
	}
	// Output:
	// 0 shop Corner <nil>
	// 1 shelf 2.50 <nil>
}
