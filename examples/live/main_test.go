package main

func Example() {
	main()
	// Output:
	// got ping "1"
	// got ping "2"
	// got ping "3"
}
