package xml_test

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/xml" // was "encoding/xml"
)

func Example() {
	var order struct {
		XMLName xml.Name `xml:"order"`
		Items   []string `xml:"item"`
	}
	if err := xml.Unmarshal([]byte("<order><item>tea</item></order>"), &order); err != nil {
		fmt.Println(err)
	}
	order.Items = append(order.Items, "milk & sugar")
	data, err := xml.Marshal(order)
	fmt.Println(string(data), err)
	// Output: <order><item>tea</item><item>milk &amp; sugar</item></order> <nil>
}
